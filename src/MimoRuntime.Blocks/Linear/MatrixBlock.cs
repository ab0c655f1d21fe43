using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks;

/// <summary>A matrix of transfer functions stepped at a fixed scan, from rest. A step does not allocate. One thread at a time may use it.</summary>
public sealed class MatrixBlock
{
    // Decaying states are cut off here, well before they become subnormal and slow the processor down.
    private const double Negligible = 1e-200;

    private readonly double scan;
    private readonly Hold hold;
    private readonly int columns;
    private readonly int rows;
    private readonly Path[] paths;
    private readonly int historyMask;
    private readonly double[] history;
    private readonly double[] states;
    private int newest;

    /// <summary>Samples the matrix exactly for the given hold.</summary>
    /// <param name="matrix">Proper elements.</param>
    /// <param name="scan">The scan period, in the matrix's time unit.</param>
    /// <param name="hold">What the inputs do between scans.</param>
    public MatrixBlock(TransferMatrix matrix, double scan, Hold hold)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(scan);
        (this.scan, this.hold, rows, columns) = (scan, hold, matrix.Rows, matrix.Columns);
        var found = new List<Path>();
        var stateCount = 0;
        for (var k = 0; k < rows * columns; k++)
        {
            foreach (var term in matrix.Elements[k].Terms)
            {
                found.Add(new Path(new SampledTerm(term, scan, hold), k / columns, k % columns, stateCount));
                stateCount += term.Order > 1 ? term.Order : 1;
            }
        }

        paths = [.. found];
        states = new double[stateCount];
        historyMask = (int)BitOperations.RoundUpToPowerOf2((uint)paths.Select(path => path.DelayScans).DefaultIfEmpty().Max() + 3) - 1;
        history = new double[(historyMask + 1) * columns];
    }

    /// <summary>How many numbers <see cref="Save"/> writes.</summary>
    internal int StateLength => 1 + states.Length + history.Length;

    /// <summary>Advances one scan.</summary>
    public void Step(ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        var (past, state, mask, width) = (history, states, historyMask, columns);
        var now = newest = (newest + 1) & mask;
        for (var j = 0; j < width; j++)
        {
            past[now * width + j] = inputs[j];
        }

        for (var i = 0; i < rows; i++)
        {
            outputs[i] = 0;
        }

        foreach (ref readonly var path in paths.AsSpan())
        {
            var at = now - path.DelayScans;
            var u0 = past[(at & mask) * width + path.Column];
            var u1 = past[((at - 1) & mask) * width + path.Column];
            var u2 = past[((at - 2) & mask) * width + path.Column];
            var y = path.DirectNewest * u0 + path.DirectMiddle * u1;
            if (path.IsFirstOrder)
            {
                ref var x = ref state[path.State];
                x = Cut(x + (path.Change * x + (path.Newest * u0 + path.Middle * u1 + path.Oldest * u2)));
                y += x;
            }
            else
            {
                y += StepHigherOrder(path.Term, state.AsSpan(path.State, path.Term.Order), u0, u1, u2);
            }

            outputs[path.Row] += y;
        }
    }

    /// <summary>Returns to rest.</summary>
    public void Reset()
    {
        Array.Clear(states);
        Array.Clear(history);
    }

    /// <summary>The transfer matrix of the block as sampled, at z = e^(s·scan). With a constant hold it includes the scan that the input is held for.</summary>
    public Matrix<Complex> Response(Complex s)
    {
        var response = Matrix<Complex>.Build.Dense(rows, columns);
        var held = hold == Hold.Constant ? Complex.Exp(-s * scan) : 1;
        foreach (var path in paths)
        {
            response[path.Row, path.Column] += held * path.Term.Response(s * scan);
        }

        return response;
    }

    internal static double Cut(double value) => Math.Abs(value) < Negligible ? 0 : value;

    internal void Save(ref StateWriter writer)
    {
        writer.Write([newest]);
        writer.Write(states);
        writer.Write(history);
    }

    internal void Load(ref StateReader reader)
    {
        newest = (int)reader.Next() & historyMask;
        reader.Read(states);
        reader.Read(history);
    }

    private static double StepHigherOrder(SampledTerm term, Span<double> x, double u0, double u1, double u2)
    {
        var order = x.Length;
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

            pending = Cut(x[i] + change);
            y += term.Output[i] * pending;
        }

        x[0] = pending;
        return y;
    }

    /// <summary>A term's place in the matrix. The usual first-order term lies here in full, with its output gain folded into its input.</summary>
    private readonly struct Path(SampledTerm term, int row, int column, int state)
    {
        public readonly SampledTerm Term = term;
        public readonly int Row = row, Column = column, State = state, DelayScans = term.DelayScans;
        public readonly bool IsFirstOrder = term.Order <= 1;
        public readonly double DirectNewest = term.DirectNewest, DirectMiddle = term.DirectMiddle, Change = term.Change.FirstOrDefault();
        public readonly double Newest = Folded(term, term.Newest), Middle = Folded(term, term.Middle), Oldest = Folded(term, term.Oldest);

        private static double Folded(SampledTerm term, double[] gains) => term.Order == 1 ? term.Output[0] * gains[0] : 0;
    }
}
