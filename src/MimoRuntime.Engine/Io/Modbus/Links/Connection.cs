using System.Net.Sockets;
using MimoRuntime.Modbus;

namespace MimoRuntime.Engine.Field;

/// <summary>
/// Keeps one address connected. A connection that worked is replaced at once, and the scan waits for that, so a device that closes idle
/// connections costs no reading. After that, attempts back off from 50 ms to one second.
/// </summary>
internal sealed class Connection
{
    private const long FirstBackOffNs = 50_000_000, MostBackOffNs = 1_000_000_000;

    // Longer than TCP's first repeat of a lost SYN.
    private static readonly TimeSpan LeastDialTime = TimeSpan.FromSeconds(2);

    private readonly Device[] devices;
    private readonly Pace pace;
    private readonly long timeoutNs, connectPauseNs;
    private long backOffNs = FirstBackOffNs, awaitedUntilNs;

    // On the clock of the pace.
    private long droppedAt, redialAt;
    private bool everConnected;

    public Connection(Device[] devices, Pace pace)
    {
        (this.devices, this.pace) = (devices, pace);
        var timeout = devices.Max(device => device.Settings.Timeout);
        timeoutNs = (long)timeout.TotalNanoseconds;
        connectPauseNs = (long)devices.Max(device => device.Settings.ConnectPause).TotalNanoseconds;
        Line = new Line(devices[0].Settings.Address, timeout > LeastDialTime ? timeout : LeastDialTime);
    }

    public Line Line { get; }

    public Channel Channel { get; } = new();

    public bool IsOpen => Channel.Socket is not null;

    /// <summary>The socket's descriptor, while it is open.</summary>
    public nint Handle { get; private set; }

    /// <summary>No request may leave before this.</summary>
    public long QuietUntilNs { get; set; }

    /// <summary>A reply has come, so the connection works.</summary>
    public void Proven() => backOffNs = 0;

    public void Drop(long nowNs)
    {
        Channel.Attach(null);
        (droppedAt, awaitedUntilNs) = (pace.At(nowNs), backOffNs == 0 ? nowNs + timeoutNs : 0);
        Redial(nowNs);
    }

    /// <summary>While it is not open: takes the new socket if there is one, and otherwise tells the devices.</summary>
    public void Reopen(long nowNs)
    {
        if (pace.IsSpedUp && pace.PlantNs >= redialAt)
        {
            Line.DialNow();
            nowNs = MonotonicClock.NowNs;
        }

        if (Line.HasEnded)
        {
            if (Line.Take() is { } socket)
            {
                Open(socket, nowNs);
                return;
            }

            awaitedUntilNs = 0;
            Redial(nowNs);
            foreach (var device in devices)
            {
                if (device.Health.Image.Fault != DeviceFault.None)
                {
                    device.Health.Lose(ModbusStatus.NoConnection);
                }
            }
        }

        if (nowNs >= awaitedUntilNs)
        {
            GiveUp(overdue: everConnected && pace.At(nowNs) - droppedAt >= timeoutNs);
        }
    }

    private void Open(Socket socket, long nowNs)
    {
        Channel.Attach(socket);
        (Handle, QuietUntilNs) = (socket.SafeHandle.DangerousGetHandle(), nowNs + connectPauseNs);
        foreach (var device in devices)
        {
            device.Connected();
            device.Health.Image.Reconnects += everConnected ? 1 : 0;
        }

        everConnected = true;
    }

    private void Redial(long nowNs)
    {
        redialAt = pace.At(nowNs) + backOffNs;
        Line.Order(pace.IsSpedUp ? long.MaxValue : redialAt);
        backOffNs = Math.Clamp(2 * backOffNs, FirstBackOffNs, MostBackOffNs);
    }

    private void GiveUp(bool overdue)
    {
        foreach (var device in devices)
        {
            if (device.Answers)
            {
                device.GiveUp();
            }

            if (overdue && !device.Health.IsLost)
            {
                device.Health.Strike(ModbusStatus.NoConnection);
            }
        }
    }
}
