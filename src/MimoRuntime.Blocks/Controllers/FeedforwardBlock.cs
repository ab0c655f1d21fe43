using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>
/// Turns measured loads into moves of the actuators. It starts at rest on the first value of each load. A load that goes bad keeps its
/// last value. What it has changed by when it returns glides in, less the share that integral action has taken on by then.
/// </summary>
internal sealed class FeedforwardBlock
{
    private readonly MatrixBlock block;
    private readonly double[,] staticGain;
    private readonly int responseScans;
    private readonly bool feedbackTakesOver;
    private readonly LoadLink[] links;
    private readonly int rows;
    private readonly double[] firstValues;

    // How far each load is from its first value.
    private readonly double[] changes;

    // The part of each first value that counts as a move.
    private readonly double[] offsets;

    /// <param name="matrix">From loads to actuators.</param>
    /// <param name="scan">The scan period, in the matrix's time unit.</param>
    /// <param name="responseScans">The response time of the slowest loop.</param>
    /// <param name="feedbackTakesOver">Whether every loop has integral action.</param>
    public FeedforwardBlock(TransferMatrix matrix, double scan, int responseScans, bool feedbackTakesOver)
    {
        block = new MatrixBlock(matrix, scan, Hold.Linear, SampleWidth.Compact);
        staticGain = matrix.StaticGain().ToArray();
        this.responseScans = responseScans;
        this.feedbackTakesOver = feedbackTakesOver;
        links = new LoadLink[matrix.Columns];
        firstValues = new double[matrix.Columns];
        changes = new double[matrix.Columns];
        offsets = new double[matrix.Columns];
        rows = matrix.Rows;
        Reset();
    }

    /// <param name="loads">Each load less its nominal value; NaN while it is bad.</param>
    /// <param name="inUse">Whether an actuator follows the moves. Feedback has then dealt with a load that is only now first seen.</param>
    /// <param name="moves">For each actuator. At rest with every load at its nominal value, they are zero.</param>
    public void Step(ReadOnlySpan<double> loads, bool inUse, ref LoopValues moves)
    {
        moves = default;
        for (var j = 0; j < links.Length; j++)
        {
            Take(j, loads[j], inUse);
            var hasBeenSeen = !double.IsNaN(firstValues[j]);
            changes[j] = hasBeenSeen ? links[j].Value - firstValues[j] : 0;
            for (var row = 0; hasBeenSeen && row < rows; row++)
            {
                moves[row] += staticGain[row, j] * offsets[j];
            }
        }

        block.StepColumns(stopped: LoopSet.None, changes, moves);
    }

    public void Reset()
    {
        block.Reset();
        Array.Clear(links);
        Array.Fill(firstValues, double.NaN);
    }

    public void Transfer(ref StateCursor state)
    {
        block.Transfer(ref state);
        state.Keep(firstValues);
        state.Keep(offsets);
        foreach (ref var link in links.AsSpan())
        {
            state.Keep(ref link.Value);
            state.Keep(ref link.Offset);
            link.Glide.Transfer(ref state);
        }
    }

    private void Take(int load, double value, bool inUse)
    {
        ref var link = ref links[load];
        if (!double.IsFinite(value))
        {
            link.Glide.CountHeldScan();
            return;
        }

        if (double.IsNaN(firstValues[load]))
        {
            firstValues[load] = value;
            offsets[load] = inUse ? 0 : value;
            link.Glide.CountAsHeldFor(0);
        }

        if (link.Glide.HeldScans is > 0 and var heldScans)
        {
            var takenOn = feedbackTakesOver ? (value - link.Value) * (1 - Math.Exp(-(double)heldScans / responseScans)) : 0;
            firstValues[load] += takenOn;
            link.Offset = link.Value + takenOn - value;
            link.Glide.Begin(Math.Min(heldScans, responseScans));
        }

        link.Offset = link.Glide.IsUnderWay ? link.Offset * link.Glide.Step() : 0;
        link.Value = value + link.Offset;
    }

    private struct LoadLink
    {
        /// <summary>As the block last saw it.</summary>
        public double Value;
        public double Offset;
        public Glide Glide;
    }
}
