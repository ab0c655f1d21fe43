using MimoRuntime.Models;

namespace MimoRuntime.Design.Tests;

/// <summary>Seeded plants of one to four loops, with controllers of every structure whose gains lie on both sides of the limit.</summary>
internal sealed class RandomLoops(int seed)
{
    private readonly Random random = new(seed);

    public (PlantModel Model, Controller Controller) Next()
    {
        var size = 1 + random.Next(4);
        var integrating = random.Next(8) == 0;
        var units = Enumerable.Range(0, size).Select(_ => Between(0.01, 100)).ToArray();
        var plant = new TransferMatrix(
            size, size, (i, j) => Sign() * units[i] * (i == j ? 1 : Between(0.05, 1)) * Element(integrating && i + j == 0));
        double Inverse(int i) => (random.Next(25) == 0 ? -1 : 1) / plant[i, i].Terms[0].Gain;
        var mixing = new TransferMatrix(
            size, size, (i, j) => i == j ? TransferFunction.Constant(1) : Sign() * Between(0.03, 0.5) * Element(false));
        var loops = Enumerable.Range(0, size).Select(i => Loop(Between(0.3, 5) * Inverse(i))).ToArray();
        var loads = loops.Select(_ => TransferFunction.FirstOrder(1, Between(0.5, 5), Between(0.3, 2))).ToArray();
        var inverse = mixing * TransferMatrix.Diagonal([.. loops.Select((_, i) =>
            new TransferFunction(
                new Term(Between(0.4, 2.5) * Inverse(i), [new Polynomial(1, Between(2, 8))], [new Polynomial(1, Between(0.7, 3))])))]);
        return (PlantModel.Unnamed(TimeUnit.Second, plant), random.Next(4) switch
        {
            0 => new TwoDofController(TimeUnit.Second, inverse, loads, inverse, loads),
            1 => new DiagonalController(TimeUnit.Second, loops, mixing),
            _ => new DiagonalController(TimeUnit.Second, loops),
        });
    }

    public double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

    private int Sign() => 2 * random.Next(2) - 1;

    private TransferFunction Element(bool integrating)
    {
        var lag = Between(2, 10);
        return new TransferFunction(new Term(
            1,
            random.Next(6) == 0 ? [new Polynomial(1, Sign() * Between(0.2, 2))] : [],
            [
                integrating ? new Polynomial(0, lag) : new Polynomial(1, lag),
                random.Next(4) == 0 ? new Polynomial(1, Between(0.1, 2), 0.5) : new Polynomial(1, Between(0.3, 1))],
            Between(0.2, 2.5)));
    }

    private LoopController Loop(double gain) => random.Next(5) switch
    {
        0 => new PidLoop(gain, null),
        1 => new PidLoop(gain, Between(2, 12), Between(0.2, 2), Between(0.1, 0.4)),
        2 => new PiLeadLoop(gain, gain / Between(2, 12), Between(0.3, 2), Between(0.1, 1)),
        _ => new PidLoop(gain, Between(2, 12)),
    };
}
