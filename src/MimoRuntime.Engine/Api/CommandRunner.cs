using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Engine;

/// <summary>Checks a command, builds what it needs, hands the change to the scan and records it. Not for the scan thread.</summary>
internal sealed class CommandRunner(ScanCycle cycle, PlantDirectory plants, Handover handover, EventLog events, Func<DateTimeOffset> now)
{
    private const string Interlocked = "its interlock is tripped. Clear the interlock first.";

    private AlarmCommands Alarms => new(cycle, handover, events, now);

    /// <param name="command">What to do.</param>
    /// <param name="actor">Who asked.</param>
    /// <param name="owner">The connection that it came over; a test belongs to the one that began it.</param>
    public void Run(Command command, string actor, object owner)
    {
        switch (command)
        {
            case SetValue set: SetValue(plants.Find(set.Plant), set, actor); break;
            case SetSignal set: SetSignal(set, actor); break;
            case RunProfile run: RunProfile(plants.Find(run.Plant), run, actor); break;
            case SetMode set: SetMode(plants.Find(set.Plant), set, actor); break;
            case ApplyController apply: Apply(plants.Find(apply.Plant), apply, actor); break;
            case Rollback rollback: RollBack(plants.Find(rollback.Plant), actor); break;
            case Acknowledge acknowledge: Alarms.Acknowledge(acknowledge.Alarm, actor); break;
            case ShelveAlarm shelve: Alarms.Shelve(shelve, actor); break;
            case UnshelveAlarm unshelve: Alarms.Unshelve(unshelve.Alarm, actor); break;
            case BeginTest begin: BeginTest(plants.Find(begin.Plant), begin, actor, owner); break;
            case RunExperiment run: RunExperiment(plants.Find(run.Plant), run); break;
            case EndTest end: EndTest(plants.Find(end.Plant), null, end.Balance?.ToArray()); break;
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
        var loop = plant.Loops[index];
        var name = $"{command.Plant}.{command.Name}";
        RequireInside(isActuator ? loop.Actuator.Settings.Range : loop.Settings.Range, command.Value, name);
        var old = 0.0;
        Change(plant, name, () =>
        {
            old = isActuator ? loop.Actuator.Value : loop.Setpoint;
            return isActuator ? SetActuator(plant, loop, command.Value) : SetSetpoint(plant, index, command.Value);
        });
        var kind = isActuator ? EventKind.Actuator : EventKind.Setpoint;
        var text = $"{name}: {(isActuator ? "output" : "setpoint")} changed from {old:G7} to {command.Value:G7}.";
        var caveat = isActuator && loop.Actuator.Failed ? " It cannot be written now, and goes out once its device answers." : "";
        Record(kind, plant, command.Name, text + caveat, actor);
    }

    private static string? SetSetpoint(PlantScan plant, int index, double value)
    {
        if (plant.Loops[index].Target == Mode.Cascade)
        {
            return "its loop is in cascade, and gets its setpoint from there. Put the loop in auto first.";
        }

        if (plant.Profile?.Sets(index) == true)
        {
            return "a profile is moving its setpoint. Pause or stop the profile first.";
        }

        plant.EndTest("An operator changed a setpoint.");
        plant.Loops[index].Setpoints.Value = value;
        return null;
    }

    private static string? SetActuator(PlantScan plant, Loop loop, double value)
    {
        var refusal = loop switch
        {
            _ when plant.Tripped => Interlocked,
            { IsUnderTest: true } => "a tuning test is moving it. Abort the test first.",
            { Target: not Mode.Manual } => "its loop is in auto. Put the loop in manual first.",
            { Actuator.Ready: false } => "its device has not answered yet.",
            { Actuator.Settings.Kind: ActuatorKind.Override } =>
                "an override moves nothing in manual. Set the actuator that it competes for.",
            { Actuator.Obstacle: HoldReason.InnerLoopOpen } => "the loop that it drives is not in cascade. Put that loop in cascade first.",
            _ => null,
        };
        if (refusal is null)
        {
            loop.SetActuator(value);
        }

        return refusal;
    }

    private static void RequireInside(Interval range, double value, string name)
    {
        if (!range.Contains(value))
        {
            throw new BadInputException($"{name}: {value} is outside its range. Give a value from {range.Low} to {range.High}.");
        }
    }

    private void SetSignal(SetSignal command, string actor)
    {
        var signal = Array.Find(cycle.Signals, signal => signal.Settings.Name == command.Name) ?? throw new BadInputException(
            $"There is no signal \"{command.Name}\". Name a setpoint or an actuator as plant.name. "
            + Spelling.Suggest(command.Name, cycle.Signals.Select(known => known.Settings.Name)));
        if (signal.Settings.Initial is null)
        {
            throw new BadInputException($"{command.Name} is read or computed. Only a signal with an \"initial\" value can be set.");
        }

        RequireInside(signal.Settings.Range, command.Value, command.Name);
        var old = 0.0;
        handover(() =>
        {
            old = signal.OperatorsValue;
            signal.OperatorsValue = command.Value;
            signal.Group.ExpectMoves();
            return null;
        });
        events.CollectNotices();
        events.Add(EventKind.Setpoint, null, command.Name, $"{command.Name}: changed from {old:G7} to {command.Value:G7}.", actor, now());
    }

    private void RunProfile(PlantScan plant, RunProfile command, string actor)
    {
        var names = plant.Settings.Profiles.Select(profile => profile.Name).ToList();
        var number = names.IndexOf(command.Name);
        if (number < 0)
        {
            var known = names.Count == 0 ? "It has none; add one under \"profiles\"." : $"It has {string.Join(", ", names)}.";
            throw new BadInputException($"{command.Plant} has no profile \"{command.Name}\". {known}");
        }

        Change(plant, $"{command.Plant}, profile {command.Name}", () => command.Action switch
        {
            ProfileAction.Start => plant.Profile!.Start(number),
            ProfileAction.Pause => plant.Profile!.Halt(number, ProfileState.Paused),
            _ => plant.Profile!.Halt(number, ProfileState.Stopped),
        });
        var done = command.Action switch { ProfileAction.Start => "started", ProfileAction.Pause => "paused", _ => "stopped" };
        Record(EventKind.Profile, plant, null, $"{command.Plant}: profile {command.Name} {done}.", actor);
    }

    private void SetMode(PlantScan plant, SetMode command, string actor)
    {
        var loops = command.Loop is null ? plant.Loops : [plant.Loops[PlantDirectory.FindTag(plant.Settings, command.Loop).Index]];
        var name = command.Loop is null ? command.Plant : $"{command.Plant}.{command.Loop}";
        if (!Enum.IsDefined(command.Mode) || (command.Mode == Mode.Cascade && loops.All(loop => loop.Source is null)))
        {
            throw new BadInputException($"{name} cannot be in cascade: no actuator \"drives\" it, and it has no \"setpoint-from\".");
        }

        Change(plant, name, () =>
        {
            if (command.Mode != Mode.Manual && (plant.Tripped || plant.Controller is null))
            {
                return plant.Tripped ? Interlocked : "it has no controller yet. Tune it, or apply one.";
            }

            plant.EndTest("An operator changed the mode.");
            foreach (var loop in loops)
            {
                loop.Choose(command.Mode);
            }

            return null;
        });
        Record(EventKind.Mode, plant, command.Loop, $"{name}: mode set to {RuntimeJson.Spell(command.Mode)}.", actor);
    }

    private void Apply(PlantScan plant, ApplyController command, string actor)
    {
        var size = plant.Settings.Size;
        IReadOnlyList<double>?[] terms =
            [command.Probation?.NoiseBands, command.Probation?.ResponseSeconds, command.Probation?.MostMovement];
        var misfit = plant.Settings.Misfit(command.Plan.Controller);
        if (misfit is not null || terms.Any(list => list is not null && list.Count != size))
        {
            throw new BadInputException($"{command.Plant}: {misfit ?? $"a probation needs terms for each of its {size} loops."}");
        }

        var controller = new InstalledController(command.Plan, plant.Period);
        var pace = controller.Block.Pace;
        Change(plant, command.Plant, () =>
        {
            if (command.GoToAuto && plant.Tripped)
            {
                return Interlocked;
            }

            plant.EndTest("Another controller was applied.");
            controller.Earlier = plant.Controller;
            plant.Install(controller, asHandover: command.GoToAuto);
            if (command.Probation is not null)
            {
                plant.Probation.Begin(command.Probation, pace);
            }

            foreach (var loop in plant.Loops)
            {
                if (command.GoToAuto && loop.Target == Mode.Manual)
                {
                    loop.Choose(Mode.Auto);
                }
            }

            return null;
        });
        controller.WithEarlier().Take(InstalledController.Kept).Last().Earlier = null;
        var method = command.Plan.Controller.Origin is { } origin ? $" ({origin.Method})" : "";
        var text = $"{command.Plant}: new controller{method} applied{(command.GoToAuto ? ", in auto" : "")}.";
        Record(EventKind.Controller, plant, null, string.Join(' ', [text, .. command.Warnings]), actor);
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

    private void BeginTest(PlantScan plant, BeginTest command, string actor, object owner)
    {
        var size = plant.Settings.Size;
        if ((command.Limits?.Count ?? size) != size || (command.TestSteps?.Count(step => step > 0) ?? size) != size)
        {
            throw new BadInputException($"{command.Plant}: a test needs limits, and a test step above zero, for each of {size} loops.");
        }

        var test = new TestRun(plant.Settings, command, owner);
        var neighbours = new NeighbourWatch((command.WatchesAll ? cycle.Plants : plant.Group.Plants).Where(other => other != plant));
        Change(plant, $"{command.Plant} cannot be tested", () =>
        {
            var refusal = plant switch
            {
                { Tripped: true } => Interlocked,
                { IsUnderTest: true } => "a test is running already.",
                { Profile.IsActive: true } => "a profile is moving its setpoints. Pause or stop the profile first.",
                _ => test.Obstacle(plant.Loops),
            };
            foreach (var loop in plant.Loops)
            {
                refusal ??= test.ClosedLoop && loop.State != LoopState.Auto ? "a closed-loop test needs every loop in auto." : null;
            }

            if (refusal is null)
            {
                plant.BeginTest(test, neighbours);
            }

            return refusal;
        });
        Record(EventKind.Test, plant, null, $"{command.Plant}: a tuning test has begun.", actor);
    }

    private void RunExperiment(PlantScan plant, RunExperiment command)
    {
        var experiment = command.Plan.Build(plant.Settings.Size, plant.Period.TotalSeconds);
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

    private void EndTest(PlantScan plant, string? failure, double[]? balance = null) => Change(plant, plant.Settings.Name, () =>
    {
        plant.Test?.RestAt(plant.Loops, balance);
        plant.EndTest(failure);
        return null;
    });

    private void Change(PlantScan plant, string subject, Func<string?> change)
    {
        var refusal = handover(() =>
        {
            plant.Changes.Begin();
            var answer = change();
            plant.Group.ExpectMoves();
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
