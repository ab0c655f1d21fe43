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
    private readonly int rows;
    private readonly List<TermPath> paths = [];
    private readonly MatrixColumn[] columns;

    // Zero between two steps.
    private readonly double[] paddedOutputs;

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
        paddedOutputs = new double[Lanes.Padded(rows)];
        columns = new MatrixColumn[matrix.Columns];
        for (var column = 0; column < columns.Length; column++)
        {
            var own = new List<TermPath>();
            for (var row = 0; row < rows; row++)
            {
                own.AddRange(matrix[row, column].Terms.Select(term => new TermPath(new SampledTerm(term, scan, hold), row, column)));
            }

            columns[column] = new MatrixColumn(own, width);
            paths.AddRange(own);
        }
    }

    /// <summary>Advances one scan.</summary>
    public void Step(ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        // The caller may pass one span for both, so every input is read before any output is written.
        Span<double> sums = paddedOutputs;
        var all = columns;
        inputs = inputs[..all.Length];
        outputs = outputs[..rows];
        for (var column = 0; column < all.Length; column++)
        {
            all[column].Step(in inputs[column], sums);
        }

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
        foreach (ref var column in columns.AsSpan())
        {
            column.Reset();
        }
    }

    /// <summary>
    /// The transfer matrix of the block as sampled, at z = e^(s·scan). With a constant hold it includes the scan that the input is held
    /// for.
    /// </summary>
    public Matrix<Complex> Response(Complex s)
    {
        var response = Matrix<Complex>.Build.Dense(rows, columns.Length);
        var held = hold == Hold.Constant ? Complex.Exp(-s * scan) : 1;
        foreach (var (term, row, column) in paths)
        {
            response[row, column] += held * term.Response(s * scan);
        }

        return response;
    }

    /// <summary>Advances these columns only, and adds their results to the outputs, which are padded to whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void StepColumns(LoopSet running, ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        var all = columns;
        inputs = inputs[..all.Length];
        for (var column = 0; column < all.Length; column++)
        {
            if (running.Has(column))
            {
                all[column].Step(in inputs[column], outputs);
            }
        }
    }

    /// <summary>For a caller that steps, stops or resets the columns one by one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ref MatrixColumn Column(int input) => ref columns[input];

    internal void Transfer(ref StateCursor state)
    {
        foreach (ref var column in columns.AsSpan())
        {
            column.Transfer(ref state);
        }
    }
}
