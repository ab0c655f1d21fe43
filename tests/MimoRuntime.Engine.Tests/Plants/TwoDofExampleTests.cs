using MimoRuntime.Blocks;
using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Models;

namespace MimoRuntime.Engine.Tests;

/// <summary>The two examples of Liu, Zhang and Gao 2007, with the paper's λ, in the engine's scan.</summary>
public class TwoDofExampleTests(Xunit.Abstractions.ITestOutputHelper output)
{
    private const double ScanSeconds = 0.02;

    private static readonly Dictionary<string, (double[] Setpoint, double[] Load, string[] Hr)> Examples = new()
    {
        ["tyreus"] = ([8, 10, 15], [0.2, 18, 15], ["exp(-0.8s)/(8s+1)", "exp(-0.68s)/(10s+1)^2", "exp(-1.85s)/(15s+1)"]),
        ["jerome-ray"] = ([2, 2], [0.8, 1.5], ["(1-s) exp(-2s)/((2s+1)(s+1))", "(1-s) exp(-3s)/((2s+1)(s+1))"]),
    };

    [Theory]
    [InlineData("tyreus", 0.05)]
    [InlineData("jerome-ray", 0.02)]
    public void Setpoint_responses_follow_Hr_with_little_interaction(string name, double bound)
    {
        var (model, controller) = (Testing.Plants.Shipped(name), Design(name));
        for (var stepped = 0; stepped < controller.Size; stepped++)
        {
            using var bench = Start(model, controller).Set(model.Outputs[stepped], 1);
            var ideal = new MatrixBlock(TransferMatrix.Parse([Examples[name].Hr[stepped]]), ScanSeconds, Hold.Constant);
            double[] wanted = [0], worst = new double[controller.Size];
            bench.Run(4, () =>
            {
                ideal.Step([1], wanted);
                for (var i = 0; i < worst.Length; i++)
                {
                    worst[i] = Math.Max(worst[i], Math.Abs(bench.Y[i] - (i == stepped ? wanted[0] : 0)));
                }
            });
            output.WriteLine($"{name}, step in loop {stepped + 1}: largest deviations {string.Join(", ", worst)}");
            Assert.All(worst, deviation => Assert.InRange(deviation, 0, bound));
        }
    }

    [Theory]
    [InlineData("tyreus")]
    [InlineData("jerome-ray")]
    public void The_papers_perturbed_plants_stay_stable(string name)
    {
        var model = Testing.Plants.Shipped(name);
        var perturbed = model with
        {
            Matrix = new TransferMatrix(
            model.Matrix.Rows, model.Matrix.Rows, (i, j) => new(Perturb(model.Matrix[i, j].Terms[0], i == j)))
        };
        Term Perturb(Term term, bool diagonal) =>
            name == "tyreus" ? term.ScaleTime(1.4).WithDelay(term.Delay)
            : diagonal ? term.WithGain(1.2 * term.Gain).WithDelay(1.3 * term.Delay) : term;

        using var bench = Start(perturbed, Design(name)).Set("y1", 1).Run(40);
        Assert.All(bench.Y.Select((y, i) => y - (i == 0 ? 1 : 0)), error => Assert.Equal(0, error, 0.01));
        Assert.True(ClosedLoop.IsStable(perturbed, Design(name)));
    }

    private static Controller Design(string name) => Designer
        .Design(Testing.Plants.Shipped(name), new DesignOptions("two-dof") { Lambda = Examples[name].Setpoint, LambdaLoad = Examples[name].Load })
        .Controller;

    private static Bench Start(PlantModel model, Controller controller) =>
        new Bench(model, controller, plant => Bench.EachActuator(plant, a => a with { Range = new Interval(-1e3, 1e3) }), ScanSeconds)
            .Run(0);
}
