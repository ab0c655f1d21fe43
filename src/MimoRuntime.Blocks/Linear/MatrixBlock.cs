using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>
/// A matrix of transfer functions stepped at a fixed scan, from rest. A step does not allocate. One thread at a time may use it.
/// </summary>
public sealed class MatrixBlock
{
    private readonly double scan;
    private readonly Hold hold;
    private readonly int rows, columns;
    private readonly List<TermPath> paths = [];
    private readonly LagGroups lags;
    private readonly HigherOrderTerm[] higherOrder;

    // Zero between two steps.
    private readonly double[] paddedOutputs;
    private DelayLines history;

    /// <summary>Samples the matrix exactly for the given hold.</summary>
    /// <param name="matrix">Proper elements.</param>
    /// <param name="scan">The scan period, in the matrix's time unit.</param>
    /// <param name="hold">What the inputs do between scans.</param>
    public MatrixBlock(TransferMatrix matrix, double scan, Hold hold)
        : this(matrix, scan, hold, SampleWidth.Whole)
    {
    }

    internal MatrixBlock(TransferMatrix matrix, double scan, Hold hold, SampleWidth width)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(scan);
        this.scan = scan;
        this.hold = hold;
        rows = matrix.Rows;
        columns = matrix.Columns;
        paddedOutputs = new double[Lanes.Padded(rows)];
        var longestDelays = new int[columns];
        for (var column = 0; column < columns; column++)
        {
            for (var row = 0; row < rows; row++)
            {
                foreach (var term in matrix[row, column].Terms)
                {
                    var sampled = new SampledTerm(term, scan, hold);
                    paths.Add(new TermPath(sampled, row, column));
                    longestDelays[column] = Math.Max(longestDelays[column], sampled.DelayScans);
                }
            }
        }

        history = new DelayLines(longestDelays, paths.Count, width);
        lags = new LagGroups(paths.FindAll(path => path.Term.Order <= 1));
        higherOrder = [.. paths.FindAll(path => path.Term.Order > 1).ConvertAll(path => new HigherOrderTerm(path))];
    }

    /// <summary>Advances one scan.</summary>
    public void Step(ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        // The caller may pass one span for both, so every input is read before any output is written.
        Span<double> sums = paddedOutputs;
        outputs = outputs[..rows];
        StepColumns(stopped: LoopSet.None, inputs, sums);
        for (var first = 0; first < outputs.Length; first += Lanes.Count)
        {
            ref var sum = ref Lanes.At(sums, first);
            Lanes.Store(sum, outputs, first);
            sum = default;
        }
    }

    /// <summary>Returns to rest, in a time that does not depend on the dead times.</summary>
    public void Reset()
    {
        for (var column = 0; column < columns; column++)
        {
            Reset(column);
        }
    }

    /// <summary>
    /// The transfer matrix of the block as sampled, at z = e^(s·scan). With a constant hold it includes the scan that the input is held
    /// for.
    /// </summary>
    public Matrix<Complex> Response(Complex s)
    {
        var response = Matrix<Complex>.Build.Dense(rows, columns);
        var held = hold == Hold.Constant ? Complex.Exp(-s * scan) : 1;
        foreach (var (term, row, column) in paths)
        {
            response[row, column] += held * term.Response(s * scan);
        }

        return response;
    }

    /// <summary>Advances one scan, and adds the results to the outputs, which are padded to whole vectors.</summary>
    /// <param name="stopped">The columns that stand still and add nothing. Each column keeps its own time.</param>
    /// <param name="inputs">One for each column.</param>
    /// <param name="outputs">What the results are added to.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void StepColumns(LoopSet stopped, ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        if (!history.TapsHold(stopped))
        {
            PlaceTaps(stopped);
        }

        ref var origin = ref history.Origin;
        history.Write(ref origin, inputs);
        history.EndScan();
        lags.Step(ref origin, outputs);
        if (higherOrder.Length > 0)
        {
            StepHigherOrder(stopped, ref origin, outputs);
        }
    }

    /// <summary>Adds again what one column added when it last ran.</summary>
    internal void AddLastResults(int column, Span<double> outputs)
    {
        lags.AddLastResults(column, outputs);
        foreach (var term in higherOrder)
        {
            outputs[term.Row] += term.Column == column ? term.Output : 0;
        }
    }

    internal void Reset(int column)
    {
        history.Reset(column);
        lags.Reset(column);
        foreach (var term in higherOrder)
        {
            if (term.Column == column)
            {
                term.Reset();
            }
        }
    }

    internal void Transfer(ref StateCursor state)
    {
        history.Transfer(ref state);
        lags.Transfer(ref state);
        foreach (var term in higherOrder)
        {
            term.Transfer(ref state);
        }
    }

    private void PlaceTaps(LoopSet stopped)
    {
        history.BeginPlacing(stopped);
        lags.PlaceTaps(ref history, stopped);
        foreach (var term in higherOrder)
        {
            if (!stopped.Has(term.Column))
            {
                term.PlaceTap(ref history);
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void StepHigherOrder(LoopSet stopped, ref byte origin, Span<double> outputs)
    {
        foreach (var term in higherOrder)
        {
            if (!stopped.Has(term.Column))
            {
                outputs[term.Row] += term.Step(ref origin);
            }
        }
    }
}
