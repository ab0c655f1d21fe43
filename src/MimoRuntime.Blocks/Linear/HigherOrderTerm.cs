namespace MimoRuntime.Blocks;

/// <summary>A term of second order or more, stepped by the equation of <see cref="SampledTerm"/>.</summary>
internal sealed class HigherOrderTerm(TermPath path)
{
    private readonly double[] x = new double[path.Term.Order];
    private double u1, u2, output;
    private Tap tap;

    public int Row => path.Row;

    public int Column => path.Column;

    /// <summary>What the last step returned.</summary>
    public double Output => output;

    public void PlaceTap(ref DelayLines lines) => tap = lines.PlaceTap(path.Column, path.Term.DelayScans);

    public double Step(ref byte origin)
    {
        var term = path.Term;
        var order = x.Length;
        var u0 = tap.Read(ref origin);
        var y = 0.0;
        var pending = 0.0;

        // From the last row up, each state being stored one row late: a row reads no state beyond the one after its own.
        for (var i = order - 1; i >= 0; i--)
        {
            var change = term.Newest[i] * u0 + term.Middle[i] * u1 + term.Oldest[i] * u2;
            var row = term.Change.AsSpan(i * order, Math.Min(i + 2, order));
            for (var j = 0; j < row.Length; j++)
            {
                change += row[j] * x[j];
            }

            if (i + 1 < order)
            {
                x[i + 1] = pending;
            }

            pending = Lanes.Cut(x[i] + change);
            y += term.Output[i] * pending;
        }

        x[0] = pending;
        y += term.DirectNewest * u0 + term.DirectMiddle * u1;
        u2 = u1;
        u1 = u0;
        output = y;
        return y;
    }

    public void Reset()
    {
        Array.Clear(x);
        u1 = u2 = output = 0;
    }

    public void Transfer(ref StateCursor state)
    {
        state.Keep(ref u1);
        state.Keep(ref u2);
        state.Keep(ref output);
        state.Keep(x);
    }
}
