using MathNet.Numerics.LinearAlgebra;
using MimoRuntime.Blocks.Experiments.Tracking;
using MimoRuntime.Design;
using MimoRuntime.Design.Decoupling;
using MimoRuntime.Models;

namespace MimoRuntime.Tuning.Tracking;

/// <summary>The plant as relay tests on one actuator at a time found it.</summary>
/// <param name="Columns">Per actuator, its elements.</param>
/// <param name="Signals">The measurements at rest after the last test.</param>
/// <param name="MostMoves">Per actuator, how far a test may move it either way.</param>
internal sealed record RelayModel(IReadOnlyList<RelayElement[]> Columns, WatchedSignal[] Signals, double[] MostMoves)
{
    // No gain is trusted to better than this share, and det G(0) must be known to the second.
    private const double LeastGainError = 0.01, MostDeterminantError = 0.2;
    private const double LeastShareOfStep = 0.1;

    /// <summary>The paper's Ĝ, in seconds.</summary>
    public TransferMatrix Simple => new(Columns.Count, Columns.Count, (i, j) => Columns[j][i].Simple);

    /// <summary>The best knowledge of the plant, in seconds.</summary>
    public TransferMatrix Best => new(Columns.Count, Columns.Count, (i, j) => Columns[j][i].Best);

    /// <summary>Row by row.</summary>
    public IEnumerable<RelayElement> Elements => Enumerable.Range(0, Columns.Count).SelectMany(i => Columns.Select(column => column[i]));

    /// <summary>Begins the test and identifies every column.</summary>
    /// <param name="rig">The plant.</param>
    /// <param name="share">The share of the whole session that this takes.</param>
    /// <exception cref="JobFailedException">
    /// There is no room for the tests, they fail, or they leave G(0) too uncertain to invert.
    /// </exception>
    public static RelayModel Identify(TestRig rig, double share)
    {
        rig.Begin();
        double[] resting = [.. rig.Status().Actuators.Values.Select(actuator => actuator.Value ?? double.NaN)];
        double[] mostMoves = [.. rig.Plant.Actuators.Zip(resting, RoomOf)];
        rig.Report("measuring the noise", 0);
        var rest = RestingPlant.Await(rig);
        var columns = new RelayElement[rig.Plant.Size][];
        foreach (var j in Enumerable.Range(0, columns.Length))
        {
            var test = new ColumnTest(rig, j, resting[j], (stage, done) => rig.Report(stage, share * (j + done) / columns.Length));
            (columns[j], rest) = test.Run(rest, mostMoves[j]);
        }

        var model = new RelayModel(columns, rest.Signals, mostMoves);
        model.RequireInvertible();
        return model;
    }

    private static double RoomOf(TestedActuator actuator, double resting)
    {
        var (below, above) = (resting - actuator.Range.Low, actuator.Range.High - resting);
        return Math.Min(below, above) >= LeastShareOfStep * actuator.TestStep
            ? Math.Min(actuator.TestStep, Math.Min(below, above))
            : throw new JobFailedException(
                $"{actuator.Name} stands at {Figure.Of(resting)}, with no room before its {(below < above ? "lower" : "upper")} limit of "
                + $"{Figure.Of(below < above ? actuator.Range.Low : actuator.Range.High)}, and a relay moves both ways. "
                + "Move it off the limit first.");
    }

    /// <summary>Each gain's error changes ln det G(0) by that error times the matching element of the inverse.</summary>
    private void RequireInvertible()
    {
        if (Integrators.Any(Simple))
        {
            throw new JobFailedException(
                "A measurement does not level off, and this method needs a plant that settles by itself. Use \"--method quick\".");
        }

        var gains = Simple.StaticGain();
        var errors = Matrix<double>.Build.Dense(gains.RowCount, gains.ColumnCount, (i, j) =>
            Math.Max(Columns[j][i].Parameters[0].Deviation, LeastGainError * Math.Abs(gains[i, j])));
        if (Decoupler.IsSingular(gains) || !(errors.PointwiseMultiply(gains.Inverse().Transpose()).FrobeniusNorm() <= MostDeterminantError))
        {
            throw new JobFailedException(
                "The actuators' effects may cancel at steady state (G(0) is near singular), so a decoupler would not be safe. "
                + "Larger test steps help if the cause is noise; \"--method quick\" can do without a decoupler.");
        }
    }
}
