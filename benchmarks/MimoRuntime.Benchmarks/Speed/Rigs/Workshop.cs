using System.Net;
using System.Net.Sockets;
using System.Text;
using MimoRuntime.Configuration;

namespace MimoRuntime.Benchmarks.Speed;

/// <summary>A scratch folder for one benchmark, with the C baselines and configurations of Wood-Berry columns.</summary>
internal sealed class Workshop : IDisposable
{
    private const int MostDevices = 8;

    private readonly string folder = Directory.CreateTempSubdirectory("mimo-bench-").FullName;
    private int configurations;

    /// <summary>The first of the devices' ports.</summary>
    public int Port { get; } = FreePorts(MostDevices);

    /// <summary>Compiles a program under benchmarks/baselines, and returns its path.</summary>
    public string Compile(string name, params string[] flags)
    {
        var program = Path.Combine(folder, name + string.Concat(flags));
        if (!File.Exists(program))
        {
            var source = Repository.PathOf($"benchmarks/baselines/{name}.c");
            Child.Run("cc", ["-O2", .. flags, source, "-o", program, "-lmodbus", "-lm", "-lpthread"]);
        }

        return program;
    }

    /// <summary>Starts libmodbus devices from <see cref="Port"/> on.</summary>
    public Child StartDevices(int count = 1, int delayUs = 0)
    {
        var devices = new Child(Compile("device"), Port, count, delayUs);
        devices.ReadLine();
        return devices;
    }

    /// <summary>
    /// Columns named c0, c1, … in auto, dealt out to the devices. It has a data folder of its own, so each start is cold.
    /// </summary>
    public RuntimeSettings Columns(string scan, int plants = 1, int devices = 1, bool served = false)
    {
        var text = new StringBuilder("plants:\n");
        for (var plant = 0; plant < plants; plant++)
        {
            string Io(string table, int offset) =>
                $"io: {{ device: d{plant % devices}, table: {table}, address: {4 * (plant / devices) + offset}, type: float32 }}";
            text.AppendLine($$"""
                  c{{plant}}:
                    model: {{Repository.PathOf("config/models/wood-berry.yaml")}}
                    controller: {{Repository.PathOf("config/controllers/wood-berry.yaml")}}
                    start: auto
                    measurements:
                      xD: { range: [90, 100], setpoint: 96, limits: [94.5, 97.5], {{Io("input", 0)}} }
                      xB: { range: [0, 10], setpoint: 3, limits: [1.5, 4.5], {{Io("input", 2)}} }
                    actuators:
                      reflux: { range: [1, 3], nominal: 1.95, test-step: 0.2, {{Io("holding", 0)}} }
                      steam: { range: [1, 3], nominal: 1.71, test-step: 0.1, {{Io("holding", 2)}} }
                """);
        }

        return Configure(scan, text.ToString(), devices, served);
    }

    /// <summary>Writes a configuration with these signals and plants, on the devices d0, d1, …</summary>
    public RuntimeSettings Configure(string scan, string parts, int devices, bool served)
    {
        var name = $"run{++configurations}";
        var text = new StringBuilder($"format: 1\nscan: {scan}\ndata: {name}\n");
        text.Append(served && FreePorts(2) is var port ? $"web: 127.0.0.1:{port}\nmodbus-server: 127.0.0.1:{port + 1}\n" : "")
            .Append("devices:\n");
        for (var device = 0; device < devices; device++)
        {
            text.AppendLine($"  d{device}: {{ address: 127.0.0.1:{Port + device}, timeout: 200 ms }}");
        }

        return ConfigurationFile.Read(Write(name + ".yaml", text + parts));
    }

    /// <summary>Puts a file beside the configurations, and returns its path.</summary>
    public string Write(string name, string text)
    {
        var path = Path.Combine(folder, name);
        File.WriteAllText(path, text);
        return path;
    }

    public void Dispose() => Directory.Delete(folder, recursive: true);

    /// <summary>The first of so many free ports in a row, below those that the system gives to clients.</summary>
    private static int FreePorts(int count) => Enumerable.Range(0, 1000)
        .Select(_ => Random.Shared.Next(10_000, 32_000))
        .First(first => Enumerable.Range(first, count).All(IsFree));

    private static bool IsFree(int port)
    {
        using var listener = new TcpListener(IPAddress.Loopback, port);
        try
        {
            listener.Start();
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
