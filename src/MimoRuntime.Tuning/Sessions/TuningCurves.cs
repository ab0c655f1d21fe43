using MimoRuntime.Design;
using MimoRuntime.Models;

namespace MimoRuntime.Tuning;

/// <summary>What the page and the report plot. Curves are indexed by loop, then by time.</summary>
/// <param name="TimeUnit">The unit of both time axes.</param>
/// <param name="Measurements">Their names.</param>
/// <param name="Actuators">Their names.</param>
/// <param name="Test">The test itself.</param>
/// <param name="Step">Null for a session without a result.</param>
internal sealed record TuningCurves(
    string TimeUnit, IReadOnlyList<string> Measurements, IReadOnlyList<string> Actuators, TestCurves Test, StepCurves? Step)
{
    private const int MostPoints = 2000;

    public static TuningCurves Of(
        TestedPlant plant, TestRecord record, TimeUnit unit, TuningResult? result, TimeResponse? tuned, TimeResponse? old)
    {
        int[] kept = [.. Enumerable.Range(0, record.Count).Where(k => k % (record.Count / MostPoints + 1) == 0)];
        double[] seconds = [.. kept.Select(k => record.Seconds[k])];
        var loops = Enumerable.Range(0, plant.Size);
        var test = new TestCurves(
            [.. seconds.Select(time => time / unit.Seconds())],
            [.. loops.Select(i => kept.Select(k => record.Measurement(i)[k]).ToArray())],
            result?.Fitted is { } fitted ? [.. fitted.Measurements.Select(curve => Resampled(fitted.Seconds, curve, seconds))] : null,
            [.. loops.Select(j => kept.Select(k => record.Actuator(j)[k]).ToArray())]);
        return new TuningCurves(
            unit.Symbol(),
            [.. plant.Measurements.Select(measurement => measurement.Name)],
            [.. plant.Actuators.Select(actuator => actuator.Name)],
            test,
            tuned is null ? null : Steps(tuned, old));
    }

    private static StepCurves Steps(TimeResponse tuned, TimeResponse? old) => new(
        tuned.Time,
        tuned.Setpoints,
        tuned.Measurements,
        old?.Measurements.Select(curve => Resampled(old.Time, curve, tuned.Time)).ToArray());

    private static double[] Resampled(double[] times, double[] values, double[] wanted) => [.. wanted.Select(time =>
    {
        var found = Array.BinarySearch(times, time);
        var after = ~found;
        return found >= 0 ? values[found]
            : after == 0 || after == times.Length ? values[Math.Max(0, after - 1)]
            : double.Lerp(values[after - 1], values[after], (time - times[after - 1]) / (times[after] - times[after - 1]));
    })];
}

/// <param name="Time">Since the test began.</param>
/// <param name="Measurements">As measured.</param>
/// <param name="Fitted">The model's free run; null without a model.</param>
/// <param name="Actuators">As written.</param>
internal sealed record TestCurves(double[] Time, double[][] Measurements, double[][]? Fitted, double[][] Actuators);

/// <summary>A step in each setpoint in turn, by the same share of its limits, on the identified model.</summary>
/// <param name="Time">Since the first step.</param>
/// <param name="Setpoints">The steps.</param>
/// <param name="New">The measurements under the new controller.</param>
/// <param name="Old">The same under the old one; null if there was none, or it is unstable on this model.</param>
internal sealed record StepCurves(double[] Time, double[][] Setpoints, double[][] New, double[][]? Old);
