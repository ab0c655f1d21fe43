using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Engine;

/// <summary>Checks a command, builds what it needs, hands the change to the scan and records it. Not for the scan thread.</summary>
internal sealed class CommandRunner(ScanCycle cycle, PlantDirectory plants, Handover handover, EventLog events, Func<DateTimeOffset> now)
{
    private const string Interlocked = "its interlock holds it at its safe outputs. Clear the interlock first.";

    /// <param name="command">What to do.</param>
    /// <param name="actor">Who asked.</param>
    /// <param name="owner">The connection that it came over; a test belongs to the one that began it.</param>
    public void Run(Command command, string actor, object owner)
    {
        switch (command)
        {
            case SetValue set: SetValue(plants.Find(set.Plant), set, actor); break;
            case SetMode set: SetMode(plants.Find(set.Plant), set, actor); break;
            case ApplyController apply: Apply(plants.Find(apply.Plant), apply, actor); break;
            case Rollback rollback: RollBack(plants.Find(rollback.Plant), actor); break;
            case Acknowledge acknowledge: Acknowledge(acknowledge.Alarm, actor); break;
            case BeginTest begin: BeginTest(plants.Find(begin.Plant), begin, actor, owner); break;
            case RunExperiment run: RunExperiment(plants.Find(run.Plant), run); break;
            case EndTest end: EndTest(plants.Find(end.Plant), null); break;
            case ReportHistory report: cycle.EngineAlarms.HistoryFailing = report.Failing; break;
            default: throw new BadInputException($"The engine knows no command {command.GetType().Name}.");
        }
    }

    /// <summary>Ends the tests that a connection began.</summary>
    public void Abandon(object owner)
    {
        foreach (var plant in cycle.Plants.Where(plant => plant.Test is { Running: true } test && test.Owner == owner))
        {
            EndTest(plant, "The station that ran the test is gone.");
        }
    }

    private void SetValue(PlantScan plant, SetValue command, string actor)
    {
        var (index, isActuator) = PlantDirectory.FindTag(plant.Settings, command.Name);
        var (loop, value, name) = (plant.Loops[index], command.Value, $"{command.Plant}.{command.Name}");
        var range = isActuator ? plant.Settings.Actuators[index].Range : plant.Settings.Measurements[index].Range;
        if (!range.Contains(value))
        {
            throw new BadInputException($"{name}: {value} is outside its range. Give a value from {range.Low} to {range.High}.");
        }

        var old = 0.0;
        Change(plant, name, () =>
        {
            if (!isActuator)
            {
                plant.EndTest("An operator changed a setpoint.");
                (old, loop.Setpoint) = (loop.Setpoint, value);
                return null;
            }

            var refusal = plant.Tripped ? Interlocked
                : plant.Test is { Running: true } ? "a tuning test is moving it. Abort the test first."
                : loop.Target == Mode.Auto ? "its loop is in auto. Put the loop in manual first."
                : !loop.Actuator.Ready ? "its device has not answered yet."
                : null;
            (old, loop.Actuator.Resting) = (loop.Actuator.Value, refusal is null ? value : loop.Actuator.Resting);
            return refusal;
        });
        var kind = isActuator ? EventKind.Actuator : EventKind.Setpoint;
        var text = $"{name}: {(isActuator ? "output" : "setpoint")} changed from {old:G7} to {value:G7}.";
        var caveat = isActuator && loop.Actuator.Failed ? " It cannot be written now, and goes out once its device answers." : "";
        Record(kind, plant, command.Name, text + caveat, actor);
    }

    private void SetMode(PlantScan plant, SetMode command, string actor)
    {
        var loops = command.Loop is null ? plant.Loops : [plant.Loops[PlantDirectory.FindTag(plant.Settings, command.Loop).Index]];
        var name = command.Loop is null ? command.Plant : $"{command.Plant}.{command.Loop}";
        Change(plant, name, () =>
        {
            if (command.Mode == Mode.Auto && (plant.Tripped || plant.Controller is null))
            {
                return plant.Tripped ? Interlocked : "it has no controller yet. Tune it, or apply one.";
            }

            plant.EndTest("An operator changed the mode.");
            Choose(loops, command.Mode);
            return null;
        });
        Record(EventKind.Mode, plant, command.Loop, $"{name}: mode set to {RuntimeJson.Spell(command.Mode)}.", actor);
    }

    private void Apply(PlantScan plant, ApplyController command, string actor)
    {
        var size = plant.Settings.Size;
        if (command.Plan.Controller.Size != size || (command.Probation?.NoiseBands.Count ?? size) != size)
        {
            throw new BadInputException($"{command.Plant} has {size} loops, but the controller has {command.Plan.Controller.Size}.");
        }

        var controller = new InstalledController(command.Plan, cycle.Settings.Scan);
        var probation = command.Probation is null ? null : new ProbationWatch(plant.Settings, command.Probation);
        var toAuto = command.GoToAuto ? plant.Loops : [];
        _ = controller.Block;
        Change(plant, command.Plant, () =>
        {
            if (command.GoToAuto && plant.Tripped)
            {
                return Interlocked;
            }

            plant.EndTest("Another controller was applied.");
            controller.Earlier = plant.Controller;
            plant.Install(controller, probation);
            Choose(toAuto, Mode.Auto);
            return null;
        });
        controller.WithEarlier().Take(InstalledController.Kept).Last().Earlier = null;
        var method = command.Plan.Controller.Origin is { } origin ? $" ({origin.Method})" : "";
        var text = $"{command.Plant}: new controller{method} applied{(command.GoToAuto ? ", in auto" : "")}.";
        Record(EventKind.Controller, plant, null, command.Plan.Fragile ? $"{text} It {ControllerPlan.FragileWarning}" : text, actor);
    }

    private void RollBack(PlantScan plant, string actor)
    {
        var earlier = plant.Controller?.Earlier ?? throw new JobFailedException($"{plant.Settings.Name} has no earlier controller.");
        _ = earlier.Block;
        Change(plant, plant.Settings.Name, () =>
        {
            if (plant.Controller?.Earlier != earlier)
            {
                return "its controller has just changed. Look at its status, and try again if need be.";
            }

            plant.EndTest("The controller was rolled back.");
            plant.Install(earlier);
            return null;
        });
        Record(EventKind.Controller, plant, null, $"{plant.Settings.Name}: rolled back to the earlier controller.", actor);
    }

    private void Acknowledge(string? id, string actor)
    {
        if (id is not null && !cycle.Alarms.Any(alarm => alarm.Id == id))
        {
            throw new BadInputException($"There is no alarm \"{id}\". \"mimo status\" lists the alarms.");
        }

        var alarms = cycle.Alarms.Where(alarm => !alarm.Acknowledged && (id is null || alarm.Id == id)).ToArray();
        handover(() =>
        {
            foreach (var alarm in alarms)
            {
                alarm.Acknowledge();
            }

            return null;
        });
        events.CollectNotices();
        foreach (var alarm in alarms)
        {
            events.Add(EventKind.AlarmAcknowledged, alarm.Plant, alarm.Id, "Acknowledged: " + alarm.Message, actor, now());
        }
    }

    private void BeginTest(PlantScan plant, BeginTest command, string actor, object owner)
    {
        var size = plant.Settings.Size;
        if ((command.Limits?.Count ?? size) != size || (command.TestSteps?.Count(step => step > 0) ?? size) != size)
        {
            throw new BadInputException($"{command.Plant}: a test needs limits, and a test step above zero, for each of {size} loops.");
        }

        var test = new TestRun(plant.Settings, command, owner);
        Change(plant, $"{command.Plant} cannot be tested", () =>
        {
            var refusal =
                plant.Tripped ? Interlocked : plant.Test is { Running: true } ? "a test is running already." : test.Obstacle(plant.Loops);
            foreach (var loop in plant.Loops)
            {
                refusal ??= test.ClosedLoop && loop.Actual != ActualMode.Auto ? "a closed-loop test needs every loop in auto." : null;
            }

            if (refusal is null)
            {
                plant.BeginTest(test);
            }

            return refusal;
        });
        Record(EventKind.Test, plant, null, $"{command.Plant}: a tuning test has begun.", actor);
    }

    private void RunExperiment(PlantScan plant, RunExperiment command)
    {
        var experiment = command.Plan.Build(plant.Settings.Size, cycle.Settings.Scan.TotalSeconds);
        Change(plant, command.Plant, () =>
        {
            if (plant.Test is not { Running: true } test)
            {
                return plant.Test?.Failure ?? "no test is running.";
            }

            test.Run(experiment, plant.Samples.Next);
            return null;
        });
    }

    private void EndTest(PlantScan plant, string? failure) => Change(plant, plant.Settings.Name, () =>
    {
        plant.EndTest(failure);
        return null;
    });

    private static void Choose(Loop[] loops, Mode mode)
    {
        foreach (var loop in loops)
        {
            loop.Choose(mode);
        }
    }

    private void Change(PlantScan plant, string subject, Func<string?> change)
    {
        var refusal = handover(() =>
        {
            plant.Changes.Begin();
            var answer = change();
            plant.Changes.End();
            return answer;
        });
        if (refusal is not null)
        {
            throw new JobFailedException($"{subject}: {refusal}");
        }
    }

    private void Record(EventKind kind, PlantScan plant, string? subject, string text, string actor)
    {
        events.CollectNotices();
        events.Add(kind, plant.Settings.Name, subject, text, actor, now());
    }
}
