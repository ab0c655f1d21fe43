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
    // Decaying states are cut off here, well before they become subnormal and slow the processor down.
    internal const double Negligible = 1e-200;

    private readonly double scan;
    private readonly Hold hold;
    private readonly int columns;
    private readonly int rows;
    private readonly (SampledTerm Term, int Row, int Column)[] terms;
    private readonly LagPair[] lags;
    private readonly HigherOrderTerm[] higherOrder;
    private DelayLine history;

    /// <summary>Samples the matrix exactly for the given hold.</summary>
    /// <param name="matrix">Proper elements.</param>
    /// <param name="scan">The scan period, in the matrix's time unit.</param>
    /// <param name="hold">What the inputs do between scans.</param>
    public MatrixBlock(TransferMatrix matrix, double scan, Hold hold)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(scan);
        (this.scan, this.hold, rows, columns) = (scan, hold, matrix.Rows, matrix.Columns);
        terms = [.. matrix.Elements.SelectMany(
            (element, k) => element.Terms.Select(term => (new SampledTerm(term, scan, hold), k / columns, k % columns)))];
        history = new DelayLine(columns, terms.Select(place => place.Term.DelayScans).DefaultIfEmpty().Max());
        var paths = terms.Select(place => new TermPath(place.Term, place.Row, history.Tap(place.Column, place.Term.DelayScans))).ToList();
        var pairs = new List<LagPair>();
        for (var row = 0; row < rows; row++)
        {
            foreach (var pair in paths.FindAll(path => path.Row == row && path.Term.Order <= 1).Chunk(2))
            {
                pairs.Add(new LagPair(pair));
            }
        }

        lags = [.. pairs];
        higherOrder = [.. paths.FindAll(path => path.Term.Order > 1).ConvertAll(path => new HigherOrderTerm(path))];
        IsTwoByTwoOfLags = (rows, columns) == (2, 2) && lags is [{ Row: 0 }, { Row: 1 }] && higherOrder.Length == 0;
        StateLength = history.StateLength + lags.Length * LagPair.StateLength + higherOrder.Sum(term => term.StateLength);
    }

    /// <summary>The commonest case by far. At that size the loops cost more than the arithmetic, so it has a step without them.</summary>
    internal bool IsTwoByTwoOfLags { get; }

    /// <summary>How many numbers <see cref="Save"/> writes.</summary>
    internal int StateLength { get; }

    /// <summary>Advances one scan.</summary>
    public void Step(ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        if (IsTwoByTwoOfLags)
        {
            StepTwoByTwo(inputs[0], inputs[1], out outputs[0], out outputs[1]);
        }
        else
        {
            StepAnySize(inputs, outputs);
        }
    }

    /// <summary>Returns to rest, in a time that does not depend on the dead times.</summary>
    public void Reset()
    {
        history.Reset();
        foreach (ref var pair in lags.AsSpan())
        {
            pair.Reset();
        }

        foreach (var term in higherOrder)
        {
            term.Reset();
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
        foreach (var (term, row, column) in terms)
        {
            response[row, column] += held * term.Response(s * scan);
        }

        return response;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double Cut(double value) => Math.Abs(value) < Negligible ? 0 : value;

    /// <summary>Advances one scan, if <see cref="IsTwoByTwoOfLags"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void StepTwoByTwo(double firstInput, double secondInput, out double firstOutput, out double secondOutput)
    {
        history.Push(firstInput, secondInput);
        firstOutput = lags[0].Step(history);
        secondOutput = lags[1].Step(history);
    }

    internal void Save(ref StateWriter writer)
    {
        history.Save(ref writer);
        foreach (ref readonly var pair in lags.AsSpan())
        {
            pair.Save(ref writer);
        }

        foreach (var term in higherOrder)
        {
            term.Save(ref writer);
        }
    }

    internal void Load(ref StateReader reader)
    {
        history.Load(ref reader);
        foreach (ref var pair in lags.AsSpan())
        {
            pair.Load(ref reader);
        }

        foreach (var term in higherOrder)
        {
            term.Load(ref reader);
        }
    }

    private void StepAnySize(ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        history.Push(inputs);
        for (var row = 0; row < rows; row++)
        {
            outputs[row] = 0;
        }

        foreach (ref var pair in lags.AsSpan())
        {
            outputs[pair.Row] += pair.Step(history);
        }

        foreach (var term in higherOrder)
        {
            outputs[term.Row] += term.Step(history);
        }
    }
}
