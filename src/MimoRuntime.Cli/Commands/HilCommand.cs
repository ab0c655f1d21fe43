using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Hil;

namespace MimoRuntime.Cli;

internal sealed class HilCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples =>
    [
        "mimo hil config/wood-berry.yaml --noise 0.01",
        "mimo hil config/gallery/kiln.yaml --truth config/gallery/kiln-truth.yaml --speed 100 --listen 0.0.0.0",
        "mimo hil config/wood-berry.yaml --scenario config/scenarios/link-faults.yaml",
    ];

    public Command Define(Terminal terminal)
    {
        var config = Terminal.ConfigArgument();
        var scenario = new Option<string>("--scenario")
        {
            HelpName = "FILE",
            Description = "Loads and faults on a timeline, and what to expect.",
        };
        var speed = new Option<double>("--speed")
        {
            HelpName = "N",
            Description = "Run N times as fast as real time. Give \"mimo run\" the same.",
            DefaultValueFactory = _ => 1,
        };
        var listen = new Option<string>("--listen")
        {
            HelpName = "ADDRESS",
            Description = "Serve every device's port at this IP address, or with 0.0.0.0 at all, for an engine on another PC.",
        };
        var stopWithInput = new Option<bool>("--stop-with-input") { Description = "Stops when standard input closes.", Hidden = true };
        var json = Terminal.JsonOption();
        var flags = new SimulatorFlags();
        var command = new Command("hil", "Simulate a configuration's devices and plants, until Ctrl+C.")
        {
            config, scenario, speed, listen, stopWithInput, json,
        };
        flags.AddTo(command);
        command.SetAction(async (parsed, cancel) =>
        {
            var settings = ConfigurationFile.Read(parsed.GetRequiredValue(config));
            settings = parsed.GetValue(listen) is { } address ? ListenAddress.Apply(settings, address) : settings;
            var options = flags.Read(parsed, parsed.GetValue(scenario));
            using var server = new HilServer(settings, options, parsed.GetValue(speed), terminal.Error.WriteLine);
            var devices = settings.Devices.Select(device => $"{device.Name} at {device.Place}");
            terminal.Error.WriteLine($"Serving {string.Join(", ", devices)}. Plant time starts with the first request; Ctrl+C stops.");

            using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
            var running = server.RunAsync(stop.Token);
            if (parsed.GetValue(stopWithInput))
            {
                await Task.WhenAny(running, Task.Run(terminal.In.ReadToEnd, CancellationToken.None)).ConfigureAwait(false);
                await stop.CancelAsync().ConfigureAwait(false);
            }

            return SimulatorFlags.Report(await running.ConfigureAwait(false), terminal, parsed.GetValue(json));
        });
        return command;
    }
}
