using System.Net;
using MimoRuntime.Models;

namespace MimoRuntime.Configuration;

/// <summary>A configuration file, read and checked. Paths are absolute, and lists keep the file's order.</summary>
internal sealed record RuntimeSettings
{
    public string FilePath { get; init; } = "";

    /// <summary>What the page calls the site; null for the file's name.</summary>
    public string? Name { get; init; }

    public required TimeSpan Scan { get; init; }

    public string DataFolder { get; init; } = "";

    public WebSettings? Web { get; init; }

    public ModbusServerSettings? ModbusServer { get; init; }

    public MqttSettings? Mqtt { get; init; }

    public HistorySettings History { get; init; } = new();

    public RealTimeSettings RealTime { get; init; } = new();

    /// <summary>Retained state older than this gives a cold start.</summary>
    public TimeSpan RetainFor { get; init; } = TimeSpan.FromHours(1);

    /// <summary>How long the scan may hang, or fail to start; null for ten scans, and at least five seconds.</summary>
    public TimeSpan? Watchdog { get; init; }

    /// <summary>An output that changes in every scan: a bit toggles, a number counts.</summary>
    public TagSettings? Heartbeat { get; init; }

    public IReadOnlyList<DeviceSettings> Devices { get; init; } = [];

    public IReadOnlyList<SignalSettings> Signals { get; init; } = [];

    public required IReadOnlyList<PlantSettings> Plants { get; init; }

    /// <exception cref="BadInputException">There is none of that name.</exception>
    public PlantSettings PlantNamed(string name) => Plants.FirstOrDefault(plant => plant.Name == name) ?? throw new BadInputException(
        $"There is no plant \"{name}\". The configuration has {PlantNames()}.");

    /// <summary>A command on this configuration, for a message. The user can paste it as it is.</summary>
    public string CommandLine(string verb, string arguments = "")
    {
        var file = FilePath.Any(char.IsWhiteSpace) ? $"\"{FilePath}\"" : FilePath;
        return $"mimo {verb} {file} {arguments}".TrimEnd();
    }

    /// <summary>The first few, for a message that asks for one of them.</summary>
    /// <exception cref="BadInputException">There is none to ask for.</exception>
    public string PlantNames() => Plants.Count > 0
        ? string.Join(", ", Plants.Take(10).Select(plant => plant.Name))
        : throw new BadInputException($"{FilePath} has only signals, and this needs a plant. Add one under \"plants\".");
}

internal sealed record WebSettings(IPEndPoint Listen)
{
    /// <summary>A PEM certificate, or a PKCS #12 file with no key file.</summary>
    public string? Certificate { get; init; }

    public string? CertificateKey { get; init; }

    /// <summary>Allows plain HTTP beyond loopback.</summary>
    public bool AllowInsecure { get; init; }

    /// <summary>Host names that browsers may use, besides the listening address and localhost.</summary>
    public IReadOnlyList<string> Hosts { get; init; } = [];
}

internal sealed record ModbusServerSettings(IPEndPoint Listen)
{
    /// <summary>The clients that may write; with none the server is read-only.</summary>
    public IReadOnlyList<IPNetwork> Writers { get; init; } = [];

    public int MaxConnections { get; init; } = 8;

    /// <summary>The order of the bytes of its 32-bit values.</summary>
    public ByteOrder Order { get; init; }
}

internal sealed record MqttSettings(DnsEndPoint Broker)
{
    /// <summary>The start of every topic; null for mimo/ and the machine's name.</summary>
    public string? Topic { get; init; }

    public bool Tls { get; init; }

    /// <summary>A PEM file with the authority that signed the broker's certificate; null for the system's authorities.</summary>
    public string? Authority { get; init; }

    public string? User { get; init; }

    public string? PasswordFile { get; init; }
}

internal sealed record HistorySettings
{
    /// <summary>The time between stored samples; a longer scan stores every scan.</summary>
    public TimeSpan Interval { get; init; } = TimeSpan.FromSeconds(1);

    public TimeSpan KeepFor { get; init; } = TimeSpan.FromDays(90);

    public long MaxMegabytes { get; init; } = 2048;
}

internal sealed record RealTimeSettings
{
    /// <summary>The scan thread's SCHED_FIFO priority; zero for none.</summary>
    public int Priority { get; init; } = 80;

    /// <summary>The processor that the scan thread stays on; null for any.</summary>
    public int? Cpu { get; init; }

    public bool LockMemory { get; init; } = true;
}
