using System.Net;
using System.Net.Sockets;
using MimoRuntime.Configuration;
using MimoRuntime.Modbus;
using MimoRuntime.Models;

namespace MimoRuntime.Hil;

/// <summary>One Modbus server for each address in a configuration.</summary>
internal sealed class DeviceServers : IDisposable
{
    private static readonly ModbusServerOptions Options = new();

    private readonly Dictionary<DnsEndPoint, (SimulatedGateway Gateway, ModbusServer Server)> servers = [];

    /// <param name="live">What they serve.</param>
    /// <param name="onFreePorts">Listens on free loopback ports instead of the configured addresses, which may be real.</param>
    public DeviceServers(LiveSimulator live, bool onFreePorts)
    {
        var settings = live.Simulator.Settings;
        try
        {
            foreach (var device in settings.Devices.DistinctBy(device => device.Address))
            {
                var gateway = new SimulatedGateway(live, device.Address);
                servers[device.Address] = (gateway, Listen(device, gateway, onFreePorts));
            }
        }
        catch
        {
            Dispose();
            throw;
        }

        Settings = settings with { Devices = [.. settings.Devices.Select(device => device with { Address = AddressOf(device) })] };
    }

    /// <summary>The configuration, with the addresses that are really served.</summary>
    public RuntimeSettings Settings { get; }

    /// <summary>Applies the faults that concern connections, not requests. Call it often.</summary>
    public void TendConnections()
    {
        foreach (var (gateway, server) in servers.Values)
        {
            server.MaxConnections = gateway.Fault(Effect.OneConnection) is null ? Options.MaxConnections : 1;
            if (gateway.Fault(Effect.CloseIdle) is { } fault)
            {
                server.CloseConnections(fault.Time);
            }
        }
    }

    public void Dispose()
    {
        foreach (var (_, server) in servers.Values)
        {
            server.Dispose();
        }
    }

    private static ModbusServer Listen(DeviceSettings device, SimulatedGateway gateway, bool onFreePort)
    {
        var (host, port) = onFreePort ? ("localhost", 0) : (device.Address.Host, device.Address.Port);
        try
        {
            var address = host == "localhost" ? IPAddress.Loopback
                : IPAddress.TryParse(host, out var given) ? given
                : Dns.GetHostAddresses(host).MinBy(found => found.AddressFamily)!;
            return new ModbusServer(new IPEndPoint(address, port), gateway, Options);
        }
        catch (SocketException error)
        {
            var advice = error.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => "the port is in use. Stop the program that has it, or give the device another port",
                SocketError.AccessDenied => "this user may not listen on that port. Give the device a port above 1023",
                _ => "that is not an address of this PC. Give the device an address like 127.0.0.1:5020 while you simulate",
            };
            throw new BadInputException($"The simulator cannot serve \"{device.Name}\" at {host}:{port}: {advice}.", error);
        }
    }

    private DnsEndPoint AddressOf(DeviceSettings device)
    {
        var served = servers[device.Address].Server.EndPoint;
        return new DnsEndPoint(served.Address.ToString(), served.Port);
    }
}
