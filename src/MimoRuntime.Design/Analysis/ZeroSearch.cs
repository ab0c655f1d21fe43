using System.Numerics;

namespace MimoRuntime.Design;

/// <summary>
/// Finds the zeros of a real, analytic function in the upper right quarter plane. The argument principle counts those in a box; boxes are
/// halved until Newton's method takes over.
/// </summary>
/// <param name="function">With no pole in the right half plane.</param>
/// <param name="slowest">Its lowest corner frequency.</param>
/// <param name="delay">The longest dead time in it, which bounds how fast its phase turns.</param>
internal sealed class ZeroSearch(Func<Complex, Complex> function, double slowest, double delay)
{
    // Off centre, so that no edge runs through a zero at a round number.
    private const double Cut = 0.4871;

    /// <summary>The zeros, with repeats, up to a real part and an imaginary part.</summary>
    public IEnumerable<Complex> NearestFirst(double right, double top)
    {
        // The lower edge dips below the real axis, so that real zeros lie inside.
        var whole = new Box(1e-6 * slowest, right, -1.37e-3 * slowest, top);
        var queue = new PriorityQueue<(Box Box, int Count, Complex? Zero), double>();
        queue.Enqueue((whole, Count(whole), null), 0);
        while (queue.TryDequeue(out var next, out _))
        {
            var (box, count, found) = next;
            if (found is { } zero)
            {
                var real = Math.Abs(zero.Imaginary) < 1e-5 * zero.Magnitude;
                for (var k = 0; k < count && (real || zero.Imaginary > 0); k++)
                {
                    yield return real ? zero.Real : zero;
                }
            }
            else if (count > 0 && Isolate(box, count) is { } isolated)
            {
                queue.Enqueue((box, count, isolated), isolated.Magnitude);
            }
            else if (count > 0)
            {
                var (near, far) = box.Halves();
                var nearCount = Math.Clamp(Count(near), 0, count);
                queue.Enqueue((near, nearCount, null), near.Distance);
                queue.Enqueue((far, count - nearCount, null), far.Distance);
            }
        }
    }

    /// <summary>The box's zero, if it holds just one, however often repeated.</summary>
    private Complex? Isolate(Box box, int count)
    {
        var s = box.Centre;
        if (box.Size < 1e-5 * s.Magnitude)
        {
            return s;
        }

        for (var k = 0; k < 30 && count == 1 && box.Contains(s); k++)
        {
            var nudge = 1e-6 * s.Magnitude;
            var step = function(s) * 2 * nudge / (function(s + nudge) - function(s - nudge));
            s -= step;
            if (step.Magnitude < 1e-12 * s.Magnitude && box.Contains(s))
            {
                return s;
            }
        }

        return null;
    }

    private int Count(Box box)
    {
        Complex[] corners = [new(box.Left, box.Bottom), new(box.Right, box.Bottom), new(box.Right, box.Top), new(box.Left, box.Top)];
        var values = corners.Select(function).ToArray();
        var turn = Enumerable.Range(0, 4).Sum(k => Turn(corners[k], values[k], corners[(k + 1) % 4], values[(k + 1) % 4], 0));
        return (int)Math.Round(turn / Math.Tau);
    }

    private double Turn(Complex from, Complex atFrom, Complex to, Complex atTo, int depth)
    {
        // Both halves must be smooth: past a double zero the phase turns a whole circle, and only the magnitude beside it gives that away.
        var middle = (from + to) / 2;
        var atMiddle = function(middle);
        Complex first = Complex.Log(atMiddle / atFrom), second = Complex.Log(atTo / atMiddle);
        var turn = first.Imaginary + second.Imaginary;
        var fine = depth >= 1 && Math.Max(first.Magnitude, second.Magnitude) < 0.5 && Math.Abs((to - from).Imaginary) * delay < 2
            && (to - from).Magnitude < 0.5 * (Math.Min(from.Magnitude, to.Magnitude) + slowest);
        return double.IsNaN(turn) ? 0
            : fine || depth > 48 ? turn
            : Turn(from, atFrom, middle, atMiddle, depth + 1) + Turn(middle, atMiddle, to, atTo, depth + 1);
    }

    private readonly record struct Box(double Left, double Right, double Bottom, double Top)
    {
        public Complex Centre => new((Left + Right) / 2, (Bottom + Top) / 2);

        public double Size => Math.Max(Right - Left, Top - Bottom);

        public double Distance => double.Hypot(Left, Math.Max(Bottom, 0));

        public bool Contains(Complex s) => s.Real >= Left && s.Real <= Right && s.Imaginary >= Bottom && s.Imaginary <= Top;

        public (Box Near, Box Far) Halves()
        {
            double across = Left + Cut * (Right - Left), up = Bottom + Cut * (Top - Bottom);
            return Right - Left > Top - Bottom
                ? (this with { Right = across }, this with { Left = across })
                : (this with { Top = up }, this with { Bottom = up });
        }
    }
}
