using System.CommandLine;
using MimoRuntime.Station;

namespace MimoRuntime.Cli;

internal sealed class DemoCommand : ICommandDefinition
{
    private const double Noise = 0.005;

    // Long enough for the column to come to rest after the test, so that the step starts clean.
    private static readonly TimeSpan Settling = TimeSpan.FromMinutes(120);

    public IReadOnlyList<string> Examples => ["mimo demo", "mimo demo furnace", "mimo demo --method tracking --exit"];

    public Command Define(Terminal terminal)
    {
        var name = new Argument<string?>("EXAMPLE")
        {
            Description = "An example's name, such as reactor or kiln. By default, the Wood-Berry column.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var method = new Option<string>("--method") { Description = "The tuning test to use.", DefaultValueFactory = _ => "quick" };
        method.AcceptOnlyFromAmong("quick", "tracking");
        var speed =
            new Option<double?>("--speed") { HelpName = "N", Description = "Plant time over real time: 500, or 4000 for tracking." };
        var noTour = new Option<bool>("--no-tour") { Description = "Only start the plant, and leave the tuning to you." };
        var exit = new Option<bool>("--exit") { Description = "End after the tour, instead of running on for the page." };
        var command = new Command("demo", "Tune and control a simulated plant, sped up, until Ctrl+C.")
        {
            name, method, speed, noTour, exit,
        };
        command.SetAction(async (parsed, cancel) =>
        {
            var tuneBy = parsed.GetRequiredValue(method);
            var pace = parsed.GetValue(speed) ?? (tuneBy == "tracking" ? 4000 : 500);
            RunCommand.CheckSpeed(pace);
            var example = parsed.GetValue(name) is { } named ? DemoExample.Named(named) : DemoExample.Column;
            using var site = new DemoSite(example, pace, Noise);
            using var runtime = await site.ConnectAsync(cancel).ConfigureAwait(false);
            terminal.Out.WriteLine($"The simulator (process {site.Simulator.Id}) and the runtime (process {site.Runtime.Id}) talk Modbus "
                + $"TCP at {pace} times real time.");
            terminal.Out.WriteLine($"Open the page: {OneTimeLink.ForDemo(site.Settings)}");
            var status = parsed.GetValue(noTour)
                ? CommandLine.Done
                : await TourAsync(site, example, runtime, tuneBy, terminal, cancel).ConfigureAwait(false);
            if (parsed.GetValue(exit))
            {
                return status;
            }

            terminal.Out.WriteLine($"{Environment.NewLine}The demo runs on until you press Ctrl+C. Use the page, or type in another "
                + $"terminal: {site.Settings.CommandLine("status")}");
            while (!cancel.WaitHandle.WaitOne(500))
            {
                site.RequireAlive();
            }

            return CommandLine.Done;
        });
        return command;
    }

    private static async Task<int> TourAsync(
        DemoSite site, DemoExample example, Engine.IRuntime runtime, string method, Terminal terminal, CancellationToken cancel)
    {
        string[] scope = example == DemoExample.Column ? [] : example.Approaches ? ["--all", "--approach"] : ["--all"];
        string[] tune = ["tune", site.Settings.FilePath, .. scope, "--method", method, "--apply"];
        terminal.Out.WriteLine($"{Environment.NewLine}$ mimo {string.Join(' ', tune)}");
        var status = await CommandLine.RunAsync(tune, terminal, cancel).ConfigureAwait(false);
        if (status == CommandLine.Done && example == DemoExample.Column)
        {
            terminal.Out.WriteLine($"{Environment.NewLine}A setpoint step under the new controller, once the column has settled:");
            runtime.Wait(Settling, cancel);
            DemoStep.Show(runtime, site.Settings, terminal, cancel);
        }

        cancel.ThrowIfCancellationRequested();
        return status;
    }
}
