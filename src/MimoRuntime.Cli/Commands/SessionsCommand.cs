using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Models;
using MimoRuntime.Station;
using MimoRuntime.Tuning;
using RuntimeJson = MimoRuntime.Engine.RuntimeJson;

namespace MimoRuntime.Cli;

internal sealed class SessionsCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples => ["mimo sessions plant.yaml", "mimo sessions plant.yaml --apply 20260314-083000-column"];

    public Command Define(Terminal terminal)
    {
        var config = Terminal.ConfigArgument();
        var plant = new Argument<string?>("PLANT") { Description = "One plant; by default all.", Arity = ArgumentArity.ZeroOrOne };
        var apply = new Option<string>("--apply")
        {
            Description = "Put this session's controller to work, in auto and on probation.",
            HelpName = "ID",
        };
        var json = Terminal.JsonOption();
        var command = new Command("sessions", "List the kept tuning sessions, whether or not the runtime runs.")
        {
            config, plant, apply, json,
        };
        command.SetAction(async (parsed, cancel) =>
        {
            var settings = RunningConfiguration.Read(parsed.GetRequiredValue(config), terminal);
            var only = parsed.GetValue(plant) is { } name ? settings.PlantNamed(name).Name : null;
            var archive = new SessionArchive(settings.DataFolder);
            var sessions = archive.List().Where(state => only is null || state.Plant == only).ToArray();
            if (parsed.GetValue(apply) is { } id)
            {
                var chosen = sessions.FirstOrDefault(state => state.Id == id)
                    ?? throw new BadInputException($"There is no session \"{id}\". Without --apply, this command lists them.");
                using var remote = new RemoteTuning(settings, chosen.Plant);
                sessions = [await remote.ApplyAsync(id, cancel)];
            }

            if (parsed.GetValue(json))
            {
                terminal.Json(new { sessions });
            }
            else
            {
                Print(terminal, settings, archive, sessions);
            }
        });
        return command;
    }

    private static void Print(Terminal terminal, RuntimeSettings settings, SessionArchive archive, TuningState[] sessions)
    {
        if (sessions.Length == 0)
        {
            terminal.Out.WriteLine($"No tuning session is kept. To start one: {settings.CommandLine("tune")}");
            return;
        }

        terminal.Table(["Session", "Method", "By", "Plant time", "State", "Outcome"], sessions.Select(state => new[]
        {
            state.Id,
            state.Method,
            state.Actor,
            state.State == SessionState.Running || state.ElapsedSeconds == 0 ? "-" : TuningPrinter.Duration(state.ElapsedSeconds),
            state.Applied ? "applied" : RuntimeJson.Spell(state.State),
            state.Failure ?? (state.Result is { Margins: var margins }
                ? $"gain margin {Terminal.Number(margins.Min(m => m.Gain))}, phase margin {Terminal.Number(margins.Min(m => m.Phase))}"
                : ""),
        }));
        terminal.Out.WriteLine($"Each has a folder with its data, model, controller and report, such as {archive.FolderOf(sessions[0])}.");
    }
}
