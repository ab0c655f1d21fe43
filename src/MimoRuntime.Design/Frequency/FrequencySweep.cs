using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>Walks a loop's response in steps that resolve its dead times and every near miss of the critical point.</summary>
internal sealed class FrequencySweep(FeedbackLoop loop)
{
    // Radians that the longest dead time may turn in one step. After some hundred turns only a change that shows shortens the step.
    private const double DelayStep = 0.6, DelayTurning = 2000;
    private const int MostPoints = 1_000_000;

    private int count;

    /// <summary>Whether the walk met a closed-loop pole, which no step is short enough to pass.</summary>
    public bool MetPole { get; private set; }

    /// <summary>The points from frequency zero to <paramref name="end"/>, computed as they are asked for.</summary>
    public IEnumerable<LoopPoint> UpTo(double end)
    {
        var last = loop.At(0);
        yield return last;
        foreach (var next in loop.Scales.Grid(end, 8).Select(loop.At))
        {
            // Far up, the ripple of a dead time has shown all that it has to show.
            var rippling = next.Frequency * loop.Scales.Delay > DelayTurning && count > 20_000;
            foreach (var point in rippling ? [next] : Between(last, next))
            {
                yield return point;
            }

            last = next;
        }
    }

    /// <summary>The points after <paramref name="from"/> on the straight line to <paramref name="to"/>, which comes last.</summary>
    public IEnumerable<LoopPoint> Between(LoopPoint from, LoopPoint to)
    {
        var ahead = new Stack<LoopPoint>([to]);
        while (ahead.TryPeek(out var next))
        {
            var step = (next.S - from.S).Magnitude;
            var tiny = step <= 1e-9 * next.S.Magnitude || (step <= loop.Shift && from.Frequency > 1000 * loop.Shift);
            var onAxis = next.S.Real <= loop.Shift;
            var turns = onAxis && step * loop.Scales.Delay > DelayStep && from.Frequency * loop.Scales.Delay < DelayTurning;
            var close = !turns && from.IsCloseTo(next);
            if (close || tiny || next.Determinant == 0 || from.Determinant == 0)
            {
                MetPole |= !close;
                yield return from = ahead.Pop();
            }
            else if (++count > MostPoints)
            {
                throw new JobFailedException(
                    "The loop's gain stays high up to such high frequencies that its stability cannot be checked. "
                    + "Give each derivative a longer filter, or lower the gains.");
            }
            else
            {
                ahead.Push(loop.At((from.S + next.S) / 2));
            }
        }
    }
}
