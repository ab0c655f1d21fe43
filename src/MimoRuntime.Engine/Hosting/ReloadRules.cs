using System.Net;
using System.Net.Sockets;
using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Engine;

/// <summary>What a reload refuses, and what it means for the outputs.</summary>
internal static class ReloadRules
{
    /// <exception cref="BadInputException">A setting has changed that only a start can take up.</exception>
    public static void RequireNoRestart(RuntimeSettings running, RuntimeSettings edited)
    {
        var servers = (Running: running.ModbusServer, Edited: edited.ModbusServer);
        var keepsPort = servers.Running?.Listen.Port == servers.Edited?.Listen.Port;
        (string Key, bool HasChanged)[] settings =
        [
            ("scan", running.Scan != edited.Scan),
            ("data", running.DataFolder != edited.DataFolder),
            ("watchdog", running.Watchdog != edited.Watchdog),
            ("real-time", running.RealTime != edited.RealTime),
            ("modbus-server.listen", keepsPort && !Equals(servers.Running?.Listen, servers.Edited?.Listen)),
            ("modbus-server.max-connections", keepsPort && servers.Running?.MaxConnections != servers.Edited?.MaxConnections),
        ];
        if (settings.Where(setting => setting.HasChanged).Select(setting => $"\"{setting.Key}\"").ToList() is [_, ..] keys)
        {
            throw new BadInputException(
                $"{edited.FilePath}: {string.Join(" and ", keys)} can only change with a restart, so nothing was changed. "
                + $"Undo that edit, or restart with \"mimo stop {edited.FilePath} --hold\", "
                + "which leaves the outputs where they are.");
        }
    }

    /// <exception cref="JobFailedException">A tuning test runs.</exception>
    public static void RequireNoTest(ScanCycle running)
    {
        if (Array.Find(running.Plants, plant => plant.IsUnderTest) is { } tested)
        {
            throw new JobFailedException($"{tested.Settings.Name} is being tuned, so nothing was changed. Wait for that, or abort it.");
        }
    }

    /// <exception cref="JobFailedException">A controller that is in use would be unstable, or would no longer fit.</exception>
    public static void RequireControllersKept(ScanCycle running, RestoredControllers restored)
    {
        var lost = restored.LostTheirController.Select(plant => plant.Settings.Name).ToHashSet();
        bool Runs(PlantScan plant) => lost.Contains(plant.Settings.Name) && Array.Exists(plant.Loops, loop => loop.Target != Mode.Manual);
        if (Array.Find(running.Plants, Runs) is { Settings.Name: var name })
        {
            var cause = restored.Remarks.Find(remark => remark.Kind == RemarkKind.DroppedControllers && remark.Plant == name)?.Cause;
            throw new JobFailedException(
                $"Nothing was changed, since {name} would lose the controller that it runs. Apply one that suits the edit, or put it in "
                + $"manual, and reload again. {cause}");
        }
    }

    /// <summary>The station binds the page's port only after the swap, when it is too late to refuse.</summary>
    public static void RequireFreePort(IPEndPoint? running, IPEndPoint? edited, string file)
    {
        if (edited is null || edited.Port == running?.Port)
        {
            return;
        }

        using var probe = new Socket(edited.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            probe.Bind(edited);
        }
        catch (SocketException error)
        {
            throw new BadInputException(
                $"{file}: cannot serve the page on {edited} ({error.Message}). Give \"web\" another address.", error);
        }
    }

    /// <summary>The outputs that nothing will write any more. One that only has a new name, or a new plant, is not among them.</summary>
    public static WiredTag[] RemovedOutputs(RuntimeSettings running, RuntimeSettings edited)
    {
        var kept = new Wiring(edited).Outputs.Select(tag => PlaceOf(tag, edited)).ToHashSet();
        return [.. new Wiring(running).Outputs.Where(tag => !kept.Contains(PlaceOf(tag, running)))];
    }

    private static string PlaceOf(WiredTag tag, RuntimeSettings settings)
    {
        var device = settings.Devices.First(device => device.Name == tag.Io!.Device);
        return $"{device.Place} {device.UnitId} {tag.Io!.Table} {tag.Io.Address} {tag.Io.Bit}";
    }
}
