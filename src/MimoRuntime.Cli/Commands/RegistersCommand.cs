using System.CommandLine;
using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Engine.Scada;
using Command = System.CommandLine.Command;

namespace MimoRuntime.Cli;

internal sealed class RegistersCommand : ICommandDefinition
{
    public IReadOnlyList<string> Examples => ["mimo registers config/wood-berry.yaml"];

    public Command Define(Terminal terminal)
    {
        var (config, json) = (Terminal.ConfigArgument(), Terminal.JsonOption());
        var command = new Command("registers", "Print the register map that the runtime serves to SCADA.") { config, json };
        command.SetAction(parsed => Print(terminal, ConfigurationFile.Read(parsed.GetRequiredValue(config)), parsed.GetValue(json)));
        return command;
    }

    private static void Print(Terminal terminal, RuntimeSettings settings, bool json)
    {
        var (server, registers) = (settings.ModbusServer, RegisterMap.Entries(settings));
        string[] writers = [.. server?.Writers.Select(network => network.ToString()) ?? []];
        if (json)
        {
            terminal.Json(new { mapVersion = RegisterMap.Version, listen = server?.Listen.ToString(), writers, registers });
            return;
        }

        terminal.Out.WriteLine(
            server is null ? "Not served: add \"modbus-server\" to the configuration."
            : writers.Length == 0 ? $"Served on {server.Listen}, read-only: list the clients that may write under \"writers\"."
            : $"Served on {server.Listen}; {string.Join(", ", writers)} may write.");
        terminal.Out.WriteLine("Read with function 3 or 4. Addresses count from 0, and 32-bit values have the high word first.");
        terminal.Table(
            ["unit", "address", "register", "name", "type", "access", "meaning"],
            registers.Select(r =>
                new[] { $"{r.UnitId}", $"{r.Address}", $"{r.Register}", r.Name, r.Type, r.Writable ? "write" : "read", r.Meaning }));
        terminal.Out.WriteLine($"Reasons: {RegisterMap.Legend<HoldReason>()}.");
        terminal.Out.WriteLine($"Alarm bits: {RegisterMap.Legend<AlarmKind>()}.");
    }
}
