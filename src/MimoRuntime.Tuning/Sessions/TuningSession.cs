using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using MimoRuntime.Tuning.Strategies;

namespace MimoRuntime.Tuning;

/// <summary>All that a session leaves behind.</summary>
/// <param name="State">How it ended.</param>
/// <param name="Plant">What was tested, and within what.</param>
/// <param name="Record">Every sample.</param>
/// <param name="Curves">For plots.</param>
/// <param name="Result">Null unless it is done.</param>
internal sealed record FinishedSession(TuningState State, TestedPlant Plant, TestRecord Record, TuningCurves Curves, TuningResult? Result)
{
    public bool Approached { get; init; }

    public string ControllerText() =>
        ControllerFile.ToText(Result!.Controller, $"For {Plant.Name}, tuned by the method {State.Method}.");

    public string ModelText() => ModelFile.ToText(Result!.Model, $"{Plant.Name}, as identified by the method {State.Method}.");
}

/// <summary>One run of a tuning method on one plant, live or in a rehearsal. However it ends, the test ends with it.</summary>
internal sealed class TuningSession
{
    // An engine that has only just started has not read its plant yet.
    private const int MostScansToStart = 100;

    private readonly ITuningMethod method;
    private readonly PlantSettings settings;
    private readonly TestedPlant plant;
    private readonly TuningRequest request;
    private volatile TuningState state;

    /// <exception cref="BadInputException">The request is wrong; nothing has moved.</exception>
    public TuningSession(PlantSettings settings, TimeSpan scan, TuningRequest request, TuningState start, ITuningMethod? method = null)
    {
        (this.method, this.request, state) = (method ?? request.Check(), request, start);
        this.settings = settings;
        plant = TestedPlant.Of(settings, scan, request);
        Unit = settings.Model?.TimeUnit ?? settings.Controller?.TimeUnit;
    }

    /// <summary>The unit in which to give the result; null for one that suits the plant.</summary>
    public TimeUnit? Unit { private get; init; }

    /// <summary>Whether an outer loop or an expression can give the plant a setpoint.</summary>
    public bool FollowsSource { private get; init; }

    /// <summary>Hears of every advance, on the session's thread.</summary>
    public Action<TuningState>? Advanced { private get; init; }

    /// <summary>Any thread may read it. It stays <see cref="SessionState.Running"/>; the end is what <see cref="Run"/> returns.</summary>
    public TuningState State => state;

    /// <summary>A refusal, a fault of the plant and an abort are all outcomes. Only a defect of the program throws.</summary>
    public FinishedSession Run(IRuntime runtime, CancellationToken cancel)
    {
        var rig = new TestRig(runtime, plant, state.Actor, Advance, cancel)
        {
            Live = runtime is not VirtualRuntime,
            Allowed = request.MaxSeconds is { } seconds ? TimeSpan.FromSeconds(seconds) : TimeSpan.MaxValue,
        };
        try
        {
            AwaitReadings(runtime, rig);
            var old = runtime.Controllers(plant.Name) is [var active, ..] ? active.Controller : null;
            return Finish(runtime, rig, Tune(rig), old);
        }
        catch (Exception error) when (error is JobFailedException or BadInputException or OperationCanceledException)
        {
            var ended = error is OperationCanceledException
                ? state with { State = SessionState.Aborted, Failure = "The session was aborted." }
                : state with { State = SessionState.Failed, Failure = error.Message };
            var unit = Unit ?? UnitFor(rig.Elapsed.TotalSeconds / 10);
            var curves = TuningCurves.Of(plant, rig.Record, unit, result: null, tuned: null, old: null);
            return new FinishedSession(ended with { RemainingSeconds = null }, plant, rig.Record, curves, null)
            {
                Approached = request.Approach,
            };
        }
    }

    private static TimeUnit UnitFor(double settlingSeconds) =>
        settlingSeconds > 100 * 3600 ? TimeUnit.Hour : settlingSeconds > 1200 ? TimeUnit.Minute : TimeUnit.Second;

    private void AwaitReadings(IRuntime runtime, TestRig rig)
    {
        for (var scans = 0; scans < MostScansToStart && !HasReadings(rig.Status()); scans++)
        {
            runtime.Wait(plant.EngineScan, rig.Cancel);
        }

        static bool HasReadings(PlantStatus status) => status.Actuators.Values.All(actuator => actuator.Value is not null)
            && status.Measurements.Values.All(measurement => measurement.Reason != HoldReason.Starting);
    }

    private TuningResult Tune(TestRig rig)
    {
        try
        {
            return method.Tune(rig, request);
        }
        finally
        {
            try
            {
                rig.End();
            }
            catch (JobFailedException)
            {
                // The engine is out of reach, and has ended the test for that very reason. The first failure is the one to tell.
            }
        }
    }

    private FinishedSession Finish(IRuntime runtime, TestRig rig, TuningResult found, Controller? old)
    {
        rig.Report("checking the result", 1);
        var unit = Unit ?? UnitFor(StepScenario.SettlingTime(found.Model) * found.Model.TimeUnit.Seconds());
        found = FollowsSource || settings.Profiles.Count > 0 ? StrategyFit.WithoutSetpointWeights(found) : found;
        var result = FreeRun.Complete(StrategyFit.WithFeedforward(found, plant, old), rig.Record, plant.Scan).In(unit);
        var gate = new ControllerGate(settings, plant.EngineScan, runtime);
        var handover = gate.Check(result.Controller, new DatedModel(result.Model, state.Started), result.Noise) with { GoToAuto = true };

        // The notes have the doubts about the model already.
        result = result with { Notes = [.. result.Notes.Union(handover.Warnings.Except(ModelDoubt.Warnings(result.Model)))] };
        var tuned = ScaledResponse.Of(result.Model, result.Controller, plant);
        var before = old is null ? null : ScaledResponse.Of(result.Model, old, plant);
        var done = state with
        {
            State = SessionState.Done,
            Stage = "done",
            Failure = result.Shortcoming is { } shortcoming ? shortcoming + (request.Apply ? " Nothing was applied." : "") : null,
            Result = TuningSummary.Of(result, tuned, before, plant, rig.Elapsed),
        };
        var curves = TuningCurves.Of(plant, rig.Record, unit, result, tuned.Steps, before?.Steps);
        rig.Cancel.ThrowIfCancellationRequested();
        try
        {
            if (request.Apply && result.Shortcoming is null)
            {
                runtime.Execute(handover, state.Actor);
                done = done with { Applied = true };
            }
        }
        catch (Exception error) when (error is JobFailedException or BadInputException)
        {
            done = done with { Failure = $"The result is kept, but it could not be applied. {error.Message}" };
        }

        return new FinishedSession(done, plant, rig.Record, curves, result) { Approached = request.Approach };
    }

    private void Advance(TuningProgress progress)
    {
        state = state with
        {
            Stage = progress.Stage,
            Progress = Math.Clamp(progress.Fraction, 0, 1),
            ElapsedSeconds = progress.Elapsed.TotalSeconds,
            RemainingSeconds = progress.End is { } end ? Math.Max(0, (end - progress.Elapsed).TotalSeconds) : null,
        };
        Advanced?.Invoke(state);
    }
}
