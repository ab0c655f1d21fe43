using System.Numerics;
using MimoRuntime.Blocks;
using MimoRuntime.Models;

namespace MimoRuntime.Design;

/// <summary>
/// A plant under a controller in the frequency domain, continuous or as sampled. Times are in the model's unit. It remembers responses,
/// so a search should derive its candidates with <see cref="With"/>. One thread at a time may use it and what derives from it.
/// </summary>
internal sealed class FeedbackLoop
{
    private readonly MatrixResponse plant;
    private readonly ControllerResponse response;
    private readonly int[] members;
    private readonly BoundedMatrix? gain;
    private readonly double corner;
    private List<LoopPoint>? outline;

    /// <exception cref="BadInputException">The model is not square, or the controller has another size.</exception>
    public FeedbackLoop(PlantModel model, Controller controller, TimeSpan? scan = null)
        : this(model, controller, ScanOf(model, scan), null)
    {
    }

    private FeedbackLoop(
        PlantModel model, Controller controller, double scan, FeedbackLoop? earlier, int[]? members = null, BoundedMatrix? gain = null)
    {
        RequireFit(model, controller);
        (Model, Controller, Scan, this.gain) = (model, controller.In(model.TimeUnit), scan, gain);
        this.members = members ?? [.. Enumerable.Range(0, controller.Size)];
        plant = earlier?.plant ?? new MatrixResponse(model.Matrix, scan, Hold.Constant);
        response = members is null ? new ControllerResponse(Controller, scan, earlier?.response) : earlier!.response;
        Poles = earlier is not null && (earlier.Size == Size || earlier.Poles == new OpenLoopPoles(0, 0))
            ? earlier.Poles
            : OpenLoopPoles.Of(model.Matrix.Take(this.members, this.members));
        var scales = plant.Scales.Then(response.Scales).OrUnit();
        Scales = scales with { Delay = scales.Delay + scan, Lowest = Math.Min(scales.Lowest, Nyquist) };
        corner = FrequencyScales.PowerOfTwoBelow(Math.Min(plant.Scales.Highest > 0 ? plant.Scales.Lowest : Scales.Lowest, Nyquist / 16));
        var integrators = Poles.Integrators == 0 ? 1 : model.Matrix.Elements.SelectMany(g => g.Terms).Max(term => term.Integrators);
        Shift = Math.ScaleB(corner, -34 / Math.Max(1, integrators));
    }

    public PlantModel Model { get; }

    /// <summary>The whole controller, in the model's time unit.</summary>
    public Controller Controller { get; }

    /// <summary>The scan period; zero for the continuous loop.</summary>
    public double Scan { get; }

    /// <summary>The number of closed loops.</summary>
    public int Size => members.Length;

    public OpenLoopPoles Poles { get; }

    public FrequencyScales Scales { get; }

    /// <summary>Half the sampling frequency; infinite for the continuous loop.</summary>
    public double Nyquist => Math.PI / Scan;

    /// <summary>
    /// How far right of the imaginary axis the frequencies run, to pass the integrators. It is far too little to show in a figure.
    /// </summary>
    public double Shift { get; }

    /// <summary>The highest frequency worth looking at if the loop's gain never falls off.</summary>
    public double Top => Scan > 0 ? Nyquist : FrequencyScales.PowerOfTwoBelow(512 * Scales.Highest);

    public static void RequireFit(PlantModel model, Controller controller)
    {
        var (rows, columns) = (model.Matrix.Rows, model.Matrix.Columns);
        if (rows != controller.Size || columns != controller.Size)
        {
            throw new BadInputException(
                $"The controller has {Figure.Count(controller.Size, "loop")}, but the model has {Figure.Count(rows, "output")} and "
                + $"{Figure.Count(columns, "input")}. Give a controller with one loop for each pair of output and input.");
        }
    }

    /// <summary>The same plant and scan under another controller.</summary>
    public FeedbackLoop With(Controller controller) => new(Model, controller, Scan, this);

    /// <summary>The same plant and controller at a scan given in the model's time unit.</summary>
    public FeedbackLoop SampledEvery(double scan) => new(Model, Controller, scan, null);

    /// <summary>
    /// The loops in <paramref name="mask"/> as the engine runs them while the others are open, with their gain times
    /// <paramref name="detuning"/>; null where they cannot run alone.
    /// </summary>
    public FeedbackLoop? Subset(int mask, double detuning = 1) => LoopSubset.Gain(Controller.StaticMixing(), mask) is { } matrix
        ? Part(mask, SmallMatrix.Build(matrix.RowCount, (i, j) => detuning * matrix[i, j]))
        : null;

    public LoopPoint At(double frequency) => At(new Complex(Shift, frequency));

    public LoopPoint At(Complex s) => response.Close(s, plant.At(s).Take(members), members, gain, corner);

    /// <summary>
    /// A frequency above which the spectral radius of <see cref="LoopPoint.Envelope"/> stays below <paramref name="level"/>; infinite if
    /// there is none.
    /// </summary>
    public double Reach(double level)
    {
        outline ??= [.. Outline().Select(At)];
        var last = outline.FindLastIndex(point => !point.Envelope.HasRadiusBelow(level));
        return last + 1 < outline.Count ? outline[last + 1].Frequency : double.PositiveInfinity;
    }

    private static double ScanOf(PlantModel model, TimeSpan? scan) => scan <= TimeSpan.Zero
        ? throw new BadInputException("The scan must be longer than zero.")
        : model.TimeUnit.Count(scan ?? TimeSpan.Zero);

    private FeedbackLoop Part(int mask, SmallMatrix errorGain) =>
        new(Model, Controller, Scan, this, LoopSubset.Members(mask, Controller.Size), BoundedMatrix.Of(errorGain));

    /// <summary>
    /// Enough frequencies to follow the envelope: two to the octave among the corners, and few above, where it is a power law.
    /// </summary>
    private List<double> Outline()
    {
        var grid = Scales.Grid(Math.Min(FrequencyScales.PowerOfTwoBelow(8 * Scales.Highest), Nyquist), 2);
        while (grid[^1] < Math.Min(1e9 * Scales.Highest, Nyquist) || (Scan > 0 && grid[^1] < Nyquist))
        {
            grid.Add(Math.Min(grid[^1] * (grid[^1] < 256 * Scales.Highest ? 2 : 16), Nyquist));
        }

        return grid;
    }
}
