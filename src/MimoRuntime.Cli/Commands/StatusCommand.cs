using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using Command = System.CommandLine.Command;

namespace MimoRuntime.Cli;

internal sealed class StatusCommand : ICommandDefinition
{
    // An output that its device holds to within this share of its value needs no remark.
    private const double NotableShare = 0.02;

    public IReadOnlyList<string> Examples => ["mimo status plant.yaml", "mimo status plant.yaml --json"];

    public Command Define(Terminal terminal)
    {
        var (config, json) = (Terminal.ConfigArgument(), Terminal.JsonOption());
        var command = new Command("status", "Show a running runtime's values, modes, alarms and scan statistics.") { config, json };
        command.SetAction(parsed =>
        {
            using var runtime = RunningConfiguration.Connect(parsed.GetRequiredValue(config), terminal);
            if (parsed.GetValue(json))
            {
                terminal.Json(runtime.Status());
            }
            else
            {
                Print(runtime.Status(), terminal);
            }
        });
        return command;
    }

    private static void Print(RuntimeStatus status, Terminal terminal)
    {
        PrintLoops(status, terminal);
        PrintSignals(status, terminal);
        terminal.Table(
            ["Device", "State", "Round trip", "Requests", "Errors", "Reconnects"],
            status.Devices.Select(IReadOnlyList<string> (device) =>
            [
                device.Key,
                device.Value.Fault == DeviceFault.None ? "ok" : RuntimeJson.Spell(device.Value.Fault),
                $"{device.Value.RoundTripUs:F0} µs",
                $"{device.Value.Requests}",
                $"{device.Value.Errors}",
                $"{device.Value.Reconnects}",
            ]));
        terminal.Out.WriteLine();
        PrintAlarms(status.Alarms, terminal);
        foreach (var alarm in status.ShelvedAlarms)
        {
            var line = $"{alarm.Id} is shelved until {alarm.Until.ToLocalTime():yyyy-MM-dd HH:mm:ss}. {alarm.Message}";
            terminal.Out.WriteLine(line.TrimEnd());
        }

        var (scan, late) = (status.Scan, status.Scan.LatenessUs);
        terminal.Out.WriteLine(status.Start);
        terminal.Out.WriteLine(
            $"{scan.Count} scans, {scan.Overruns} skipped, at {(scan.RealTime ? "real-time" : "ordinary")} priority"
            + (status.Speed == 1 ? "" : $" and {status.Speed} times real time")
            + $". Lateness: median {late.P50:F0} µs, p99 {late.P99:F0} µs, worst {late.Max:F0} µs.");
    }

    private static void PrintLoops(RuntimeStatus status, Terminal terminal)
    {
        if (status.Plants.Count == 0)
        {
            return;
        }

        terminal.Table(
            ["Loop", "Value", "Quality", "Setpoint", "Mode", "Actuator", "Output"],
            status.Plants.SelectMany(plant => plant.Value.Measurements.Zip(plant.Value.Actuators, (measurement, actuator) =>
                (IReadOnlyList<string>)
            [
                $"{plant.Key}.{measurement.Key}",
                Value(measurement.Value.Value),
                RuntimeJson.Spell(measurement.Value.Quality),
                Value(measurement.Value.Setpoint),
                ModeOf(measurement.Value) + (plant.Value.OnProbation ? ", on probation" : ""),
                actuator.Key,
                Value(actuator.Value.Value) + RemarkOn(actuator.Value),
            ])));
        foreach (var (name, plant) in status.Plants)
        {
            if (plant.Profile is { State: not ProfileState.Stopped } profile)
            {
                terminal.Out.WriteLine(
                    $"{name}: profile {profile.Name} is {RuntimeJson.Spell(profile.State)}, at step {profile.Step} of {profile.Steps}.");
            }
        }

        terminal.Out.WriteLine();
    }

    private static void PrintSignals(RuntimeStatus status, Terminal terminal)
    {
        if (status.Signals.Count == 0)
        {
            return;
        }

        terminal.Table(["Signal", "Value", "Quality", "Written"], status.Signals.Select(IReadOnlyList<string> (signal) =>
            [signal.Key, Value(signal.Value.Value), RuntimeJson.Spell(signal.Value.Quality), Value(signal.Value.Written)]));
        terminal.Out.WriteLine();
    }

    private static string RemarkOn(ActuatorStatus actuator) => actuator switch
    {
        { Failed: true } => " (failed)",
        { OnWire: { } held, Value: { } value } when Math.Abs(held - value) > NotableShare * Math.Max(Math.Abs(held), Math.Abs(value)) =>
            $" (device has {Value(held)})",
        { OverriddenBy: { } name } => $" (overridden by {name})",
        { Saturated: true } => " (at limit)",
        _ => "",
    };

    private static void PrintAlarms(IReadOnlyList<AlarmStatus> alarms, Terminal terminal)
    {
        if (alarms.Count == 0)
        {
            terminal.Out.WriteLine("No alarms.");
            return;
        }

        var ranked = alarms.OrderBy(alarm => alarm.Priority);
        terminal.Table(["Alarm", "State", "Priority", "Since", "What"], ranked.Select(IReadOnlyList<string> (alarm) =>
        [
            alarm.Id,
            !alarm.Active ? "over" : alarm.Acknowledged ? "acknowledged" : "ACTIVE",
            $"{alarm.Priority}",
            $"{alarm.Since.ToLocalTime():yyyy-MM-dd HH:mm:ss}",
            alarm.Message,
        ]));
        terminal.Out.WriteLine();
    }

    private static string Value(double? value) => value?.ToString("G6") ?? "-";

    private static string ModeOf(MeasurementStatus loop) =>
        RuntimeJson.Spell(loop.Mode) + (loop.Reason == HoldReason.None ? "" : $" ({RuntimeJson.Spell(loop.Reason).Replace('-', ' ')})");
}
