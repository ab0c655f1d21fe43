using MimoRuntime.Design.TwoDof;
using MimoRuntime.Models;

namespace MimoRuntime.Design.Tests;

public class TwoDofTests
{
    private static readonly PlantModel Tyreus = Plants.Shipped("tyreus");

    [Fact]
    public void The_dead_times_and_orders_of_the_first_example_are_the_papers()
    {
        var inverse = new ElementwiseInverse(Tyreus.Matrix, 8, (2, 1)).Build();
        Assert.Equal([(0.8, 1), (0.68, 2), (1.85, 1)], inverse.Columns.Select(line => (Math.Round(line.Response.DeadTime, 9), line.Order)));
        Assert.Equal([(0.71, 1), (1.85, 2), (1.59, 1)], inverse.Rows.Select(line => (Math.Round(line.Response.DeadTime, 9), line.Order)));
        Assert.Equal([0.09, 0, 2.2], inverse.Columns[0].Elements.Select(element => Math.Round(element.DeadTime, 9)));
    }

    [Theory]
    [InlineData(0, 0, new[] { 14543.3, 256.358, 0.55016 }, new[] { 438.735, 1 })]
    [InlineData(1, 0, new[] { 12391.0, 746.212, 9.7508, 0.01991 }, new[] { 3940.32, 447.842, 1 })]
    [InlineData(2, 0, new[] { 1736.52, -21.7287, -0.84737, -0.00196 }, new[] { 4815.43, 449.830, 1 })]
    [InlineData(0, 2, new[] { 400926, 33535.8, 1342.27, 31.5279, 0.26376 }, new[] { 33025.1, 3869.90, 447.504, 1 })]
    [InlineData(2, 2, new[] { 2195.02, 212.306, 5.2157, 0.01001 }, new[] { 1319.10, 441.864, 1 })]
    public void The_Pade_approximations_of_the_first_example_are_the_papers(int row, int column, double[] above, double[] below)
    {
        var inverse = new ElementwiseInverse(Tyreus.Matrix, 8, (above.Length - 1, below.Length - 1)).Build();
        AssertRational(above, below, Assert.Single(inverse.Columns[column].Elements[row].Terms));
    }

    [Fact]
    public void An_unstable_Pade_approximation_gives_way_to_a_lower_order()
    {
        var column = new ElementwiseInverse(Tyreus.Matrix, 8, (4, 3)).Build().Columns[0];
        Assert.Equal([3, 2, 2], column.Elements.Select(element => element.Terms[0].Order));
    }

    [Fact]
    public void The_correction_of_the_second_example_is_the_papers()
    {
        var g = Plants.Shipped("jerome-ray").Matrix;
        var series = FactoredInverse.Correction(g[0, 0] * g[1, 1] - g[0, 1] * g[1, 0], PlantInverse.AllPass([1, 1])).Series;
        AssertRational([8.227, 1.1976], [9.142, 1], series.Pade(1, 1));
    }

    [Theory]
    [InlineData("no inverse", "12.8 exp(-s)/(16.7s+1)", "-18.9 exp(-3s)/(21s+1)", "6.6 exp(-7s)/(10.9s+1)", "-19.4 exp(-3s)/(14.4s+1)")]
    [InlineData("(1 right-half-plane zero)", "1/(s+1)", "2/(s+1)^2", "3/((s+1)(s+2))", "1/(s+1)")]
    [InlineData("infinitely many", "exp(-s)/(s+1)^2 + exp(-4s)/(s+1)^2", "2 exp(-2s)/(s+1)", "exp(-s)/(s+1)", "0.3 exp(-s)/(2s+1)")]
    [InlineData("longest dead times", "exp(-s)/(s+1)", "2 exp(-2s)/(s+1)", "exp(-2s)/(s+1)", "exp(-s)/(s+1)")]
    public void Each_case_of_zeros_gives_decoupled_control_without_offset(string kind, string g11, string g12, string g21, string g22)
    {
        var model = PlantModel.Unnamed(TimeUnit.Minute, TransferMatrix.Parse([g11, g12], [g21, g22]));
        var design = Designer.Design(model, new DesignOptions("two-dof"));
        Assert.Contains(kind, design.Notes[0]);
        var response = TimeResponse.Of(model, design.Controller, new StepScenario([new StepChange(0, 1, 0, false)], 200));
        Assert.Equal(1, response.Measurements[0][^1], 1e-3);
        Assert.InRange(response.Measurements[1].Max(Math.Abs), 0, 0.02);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(6)]
    public void Any_size_is_decoupled(int size)
    {
        var random = new Random(size);
        var model = PlantModel.Unnamed(TimeUnit.Minute, new TransferMatrix(size, size, (i, j) => TransferFunction.FirstOrder(
            i == j ? 2 : random.NextDouble() - 0.5, 5 + 10 * random.NextDouble(), (i == j ? 1 : 2) + random.NextDouble())));
        var design = Designer.Design(model, new DesignOptions("two-dof"));
        var response = TimeResponse.Of(model, design.Controller, new StepScenario([new StepChange(0, 1, 0, false)], 100));
        Assert.Equal(1, response.Measurements[0][^1], 1e-3);
        Assert.All(response.Measurements.Skip(1), other => Assert.InRange(other.Max(Math.Abs), 0, 0.02));
    }

    [Fact]
    public void The_two_lambdas_act_apart()
    {
        TwoDofController With(double setpoint, double load) => (TwoDofController)Designer
            .Design(Plants.WoodBerry, new DesignOptions("two-dof") { Lambda = [2, setpoint], LambdaLoad = [load] }).Controller;
        Assert.Equal(With(3, 5).ToExpressions(), With(9, 5).ToExpressions());
        Assert.Equal(With(3, 5).Setpoint.ToExpressions(), With(3, 9).Setpoint.ToExpressions());
        Assert.NotEqual(With(3, 5).ToExpressions(), With(3, 9).ToExpressions());
    }

    /// <summary>Within 0.1 %, or the fifth decimal that the smallest are printed to.</summary>
    private static void AssertRational(double[] above, double[] below, Term term)
    {
        static bool Same(double printed, double found) => Math.Abs(printed - found) <= Math.Max(1e-3 * Math.Abs(printed), 0.5e-5);
        Assert.Equal(above, (term.Gain * Polynomial.Product(term.Numerator)).Coefficients.Reverse(), Same);
        Assert.Equal(below, Polynomial.Product(term.Denominator).Coefficients.Reverse(), Same);
    }
}
