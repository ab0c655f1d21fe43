using System.Net;
using MimoRuntime.Configuration.Schema;
using MimoRuntime.Configuration.Yaml;
using MimoRuntime.Models;

namespace MimoRuntime.Configuration;

/// <summary>Reads a configuration, with the model and controller files that it names.</summary>
internal static class ConfigurationFile
{
    public const int MaxPlants = 1024, MaxSignals = 1024;

    public const string DefaultDataFolder = "data";

    private static readonly Shape<TimeSpan> Scan =
        Values.Duration.Where(scan => scan.TotalMilliseconds >= 0.1 && scan.TotalHours <= 1, "a duration from 0.1 ms to 1 h");

    private static readonly Shape<RuntimeSettings> Root =
        new Section<RuntimeSettings>("configuration", () => new() { Scan = default, Plants = [] })
        .Optional("name", Values.Text, r => r.Name, "The site's name, at the top of the page.", "the file's name")
        .Required("scan", Scan, r => r.Scan, "The period at which every plant is read, computed and written.")
        .Optional("data", Values.FullPath, r => r.DataFolder, "The folder for retained state, history and logs.", $"`{DefaultDataFolder}`")
        .Required("devices", DeviceSection.Shape.ByName("devices by name", (device, name) => device with { Name = name }, 1, MaxPlants),
            r => r.Devices, "The Modbus devices.")
        .Optional("plants", PlantSection.Shape.ByName("plants by name", (plant, name) => plant with { Name = name }, 0, MaxPlants),
            r => r.Plants, "Each plant is a set of loops that interact.")
        .Optional("signals", SignalSection.Shape.ByName("signals by name", (signal, name) => signal with { Name = name }, 0, MaxSignals),
            r => r.Signals, "Values outside the loops: read, computed, set by the operator, or written.")
        .Optional("heartbeat", TagSection.Output, r => r.Heartbeat, "An output that changes in every scan: a bit toggles, a number counts.")
        .Optional("watchdog", Values.PositiveDuration, r => r.Watchdog,
            "How long the scan may hang, or fail to start.", "10 scans, at least 5 s")
        .Optional("retain-for", Values.Duration, r => r.RetainFor, "Retained state older than this gives a cold start.")
        .Optional("web", ServiceSections.Web, r => r.Web, "The web page and the HTTP API.")
        .Optional("modbus-server", ServiceSections.ModbusServer, r => r.ModbusServer, "The Modbus server for SCADA.")
        .Optional("mqtt", ServiceSections.Mqtt, r => r.Mqtt, "Publishes values and alarms to a broker.")
        .Optional("history", ServiceSections.History, r => r.History, "What the station records.", "see below")
        .Optional("real-time", ServiceSections.RealTime, r => r.RealTime, "The scan thread's privileges.", "see below")
        .AsShape().Select(Finish);

    public static FileFormat<RuntimeSettings> Format { get; } = new("configuration", version: 1, Root);

    public static RuntimeSettings Read(string path) => Format.Read(path);

    /// <summary>The data folder of a configuration that could not be read, going by that one line; null if even that fails.</summary>
    public static string? DataFolderOfBroken(SourceFiles files)
    {
        var line = files.Texts.GetValueOrDefault(files.Root)?.Split('\n').FirstOrDefault(
            line => line.StartsWith("data:", StringComparison.Ordinal));
        try
        {
            return Values.FullPath.Read(YamlReader.Parse(line ?? $"data: {DefaultDataFolder}", files.Root)["data"]);
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    private static RuntimeSettings Finish(RuntimeSettings settings, Node node)
    {
        node["plants"].Require(
            settings.Plants.Count + settings.Signals.Count > 0, "this configuration has no \"plants\" and no \"signals\". Add one.");
        StrategyCheck.Run(settings, node);
        WiringCheck.Run(settings, node);
        node["watchdog"].Require(
            !(settings.Watchdog <= settings.Scan), "the watchdog would trip between two scans. Give it several scans.");
        node["modbus-server"].Require(
            !Collide(settings.Web?.Listen, settings.ModbusServer?.Listen), "the web page already listens on this port. Choose another.");
        foreach (var plant in settings.Plants)
        {
            PlantSection.CheckAgainstScan(plant, settings.Scan, node["plants"][plant.Name]);
        }

        foreach (var signal in settings.Signals)
        {
            ValueKeys.CheckAgainstScan(signal, settings.Scan, node["signals"][signal.Name]);
        }

        var path = Path.GetFullPath(node.File);
        var data = node.Has("data") ? settings.DataFolder : Path.Combine(Path.GetDirectoryName(path)!, DefaultDataFolder);
        node["data"].Require(!File.Exists(data), $"\"{data}\" is a file. Set \"data\" to a folder.");
        return settings with { FilePath = path, DataFolder = Path.TrimEndingDirectorySeparator(data) };
    }

    private static bool Collide(IPEndPoint? a, IPEndPoint? b) => a is not null && b is not null && a.Port == b.Port
        && (a.Address.Equals(b.Address) || new[] { a.Address, b.Address }.Intersect([IPAddress.Any, IPAddress.IPv6Any]).Any());
}
