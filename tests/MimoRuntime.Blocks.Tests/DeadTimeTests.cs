using MimoRuntime.Models;

namespace MimoRuntime.Blocks.Tests;

/// <summary>With pure dead times, each output is a sum of earlier inputs, which the tests look up in a plain list.</summary>
public class DeadTimeTests
{
    private const int LongDelay = 9000;

    public static TheoryData<int> Sizes => [.. Enumerable.Range(1, 9)];

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Every_element_gets_its_own_input_from_its_own_time_at_any_size(int size)
    {
        var random = new Random(size);
        int[][] delays = [.. Enumerable.Range(0, size).Select(_ => random.GetItems([0, 1, 2, 126, 127, 128, 300], size))];
        var block = new MatrixBlock(new TransferMatrix(size, size, (i, j) => Delay(delays[i][j])), scan: 1, Hold.Linear);
        var past = new List<double[]>();
        var outputs = new double[size];
        for (var k = 0; k < 1000; k++)
        {
            past.Add([.. Enumerable.Range(0, size).Select(_ => (double)random.Next(1000))]);
            block.Step(past[k], outputs);
            var expected = delays.Select(row => row.Select((delay, j) => k < delay ? 0 : past[k - delay][j]).Sum());
            Assert.Equal(expected, outputs);
        }
    }

    [Fact]
    public void A_column_that_stands_still_or_is_reset_keeps_its_own_time()
    {
        int[] delays = [0, 7, 300];
        var block = new MatrixBlock(TransferMatrix.Diagonal([.. delays.Select(Delay)]), scan: 1, Hold.Linear);
        List<double>[] pasts = [[], [], []];
        var random = new Random(1);
        var stopped = LoopSet.None;
        for (var k = 0; k < 20_000; k++)
        {
            stopped = random.Next(50) == 0 ? new LoopSet(random.Next(8)) : stopped;
            if (random.Next(2000) is < 3 and var column)
            {
                block.Reset(column);
                pasts[column].Clear();
            }

            double[] inputs = [random.NextDouble(), random.NextDouble(), random.NextDouble()];
            var outputs = new double[Lanes.Padded(3)];
            block.StepColumns(stopped, inputs, outputs);
            for (var i = 0; i < delays.Length; i++)
            {
                if (!stopped.Has(i))
                {
                    pasts[i].Add(inputs[i]);
                }

                Assert.Equal(stopped.Has(i) || pasts[i].Count <= delays[i] ? 0 : pasts[i][^(delays[i] + 1)], outputs[i]);
            }
        }
    }

    [Fact]
    public void An_input_that_is_no_number_reaches_only_the_outputs_that_it_drives()
    {
        var block = new MatrixBlock(TransferMatrix.Diagonal([Delay(0), Delay(0)]), scan: 1, Hold.Linear);
        var outputs = new double[2];
        block.Step([double.NaN, 3], outputs);
        Assert.Equal([double.NaN, 3], outputs);
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 1.0 / (1 << 28))]
    public void A_long_dead_time_keeps_every_digit_or_when_compact_29_bits(bool isCompact, double share)
    {
        int[] delays = [0, 1, LongDelay - 1, LongDelay];
        var block = Column(delays, isCompact);
        var random = new Random(1);
        var past = new List<double>();
        var outputs = new double[delays.Length];
        for (var k = 0; k < 3 * LongDelay; k++)
        {
            past.Add(k % 7 == 0 ? 0 : (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-50, 50)));
            block.Step([past[k]], outputs);
            for (var row = 0; row < delays.Length; row++)
            {
                var expected = k < delays[row] ? 0 : past[k - delays[row]];
                Assert.Equal(expected, outputs[row], share * Math.Abs(expected));
            }
        }
    }

    [Theory]
    [InlineData(false, 5)]
    [InlineData(false, LongDelay)]
    [InlineData(true, LongDelay)]
    public void A_block_that_loads_the_state_of_another_goes_on_as_that_one_does(bool isCompact, int delay)
    {
        foreach (var scansBefore in new[] { 0, 3, delay, delay + 1, delay + 2, delay + 3, 2 * delay + 131 })
        {
            var random = new Random(scansBefore);
            var first = Column([1, delay], isCompact);
            var second = Column([1, delay], isCompact);
            double[] expected = new double[2], outputs = new double[2];
            for (var k = 0; k < scansBefore; k++)
            {
                first.Step([random.NextDouble()], outputs);
                second.Step([-1], outputs);
            }

            CopyState(first, second);
            for (var k = 0; k < delay + 5; k++)
            {
                double[] input = [random.NextDouble()];
                first.Step(input, expected);
                second.Step(input, outputs);
                Assert.True(expected.AsSpan().SequenceEqual(outputs), $"They differ {k} scans after a copy at scan {scansBefore}.");
            }
        }
    }

    private static TransferFunction Delay(int scans) => TransferFunction.Parse($"exp(-{scans}s)");

    private static MatrixBlock Column(int[] delays, bool isCompact)
    {
        var matrix = new TransferMatrix(delays.Length, 1, (i, _) => Delay(delays[i]));
        return new MatrixBlock(matrix, scan: 1, Hold.Linear, isCompact ? SampleWidth.Compact : SampleWidth.Whole);
    }

    private static void CopyState(MatrixBlock from, MatrixBlock to)
    {
        var counter = StateCursor.Counting();
        from.Transfer(ref counter);
        var numbers = new double[counter.Position];
        var saver = StateCursor.Saving(numbers);
        from.Transfer(ref saver);
        var loader = StateCursor.Loading(numbers);
        to.Transfer(ref loader);
    }
}
