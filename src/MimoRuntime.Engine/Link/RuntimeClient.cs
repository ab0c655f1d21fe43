using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using MimoRuntime.Configuration;
using MimoRuntime.Models;

namespace MimoRuntime.Engine;

/// <summary>
/// A running engine, reached through its data folder. A broken connection fails the call that meets it, and the next call connects anew.
/// Commands have a connection of their own, since one may wait for a scan.
/// </summary>
internal sealed class RuntimeClient : IRuntime, IEngineControl
{
    // A command may wait behind a reload or a stop, which in turn wait for the slowest bus.
    private static readonly TimeSpan ReadPatience = TimeSpan.FromSeconds(30), CommandPatience = TimeSpan.FromMinutes(5);

    private readonly Line reads;
    private readonly Line commands;
    private double speed = double.NaN;

    private RuntimeClient(string dataFolder, string? configuration)
    {
        reads = new Line(dataFolder, configuration, ReadPatience);
        commands = new Line(dataFolder, configuration, CommandPatience);
    }

    private delegate T Decoder<T>(ReadOnlySpan<byte> answer);

    /// <exception cref="JobFailedException">No engine runs on this configuration's data folder.</exception>
    public static RuntimeClient Connect(RuntimeSettings settings) => Connect(settings.DataFolder, settings.FilePath);

    /// <param name="dataFolder">The engine's folder.</param>
    /// <param name="configuration">Its configuration's path, for messages.</param>
    /// <exception cref="JobFailedException">No engine runs there.</exception>
    public static RuntimeClient Connect(string dataFolder, string? configuration = null)
    {
        var client = new RuntimeClient(dataFolder, configuration);
        client.reads.Open();
        return client;
    }

    /// <summary>The configuration that the engine in this folder runs; null if that did not come from files.</summary>
    /// <exception cref="JobFailedException">No engine runs there.</exception>
    public static SourceFiles? SourceIn(string dataFolder)
    {
        using var client = Connect(dataFolder);
        return client.Source();
    }

    /// <summary>
    /// The configuration that the engine runs; null if that did not come from files. From now on this client reads only what belongs to
    /// that one, also after a reload.
    /// </summary>
    public SourceFiles? Source() =>
        reads.Ask(FrameKind.Source, [], [], answer => answer.IsEmpty ? null : SourceFiles.Unpack(Encoding.Unicode.GetString(answer)));

    /// <summary>Whether a reload has replaced the configuration that <see cref="Source"/> gave.</summary>
    public bool IsSuperseded() => reads.Ask(FrameKind.IsSuperseded, [], [], answer => answer[0] != 0);

    public ReloadResult Reload(bool dryRun, string actor) => Control<ReloadResult>(FrameKind.Reload, new ControlRequest(dryRun, actor));

    public string Stop(bool hold, string actor) => Control<string>(FrameKind.Stop, new ControlRequest(hold, actor));

    public RuntimeStatus Status() => reads.Ask(FrameKind.Status, [], [], StatusWriter.Read);

    public void Execute(Command command, string actor) =>
        commands.Ask(FrameKind.Command, new CommandRequest(command, actor).Encode(), [], answer => answer.Length);

    public SampleBatch Samples(string plant, long from, int most = 4096) =>
        reads.Ask(FrameKind.Samples, MemoryMarshal.AsBytes([new SampleRequest(from, most)]),
            MemoryMarshal.AsBytes(plant.AsSpan()), answer =>
        {
            var reply = MemoryMarshal.Read<SampleReply>(answer);
            var rows = MemoryMarshal.Cast<byte, double>(answer[Unsafe.SizeOf<SampleReply>()..]);
            return new SampleBatch(reply.Run, reply.First, reply.Loops, rows.ToArray(), reply.Signals);
        });

    public IReadOnlyList<RuntimeEvent> Events(long from) =>
        reads.Ask(FrameKind.Events, MemoryMarshal.AsBytes([from]), [], AnswerReader.Events);

    public IReadOnlyList<ControllerPlan> Controllers(string plant) =>
        reads.Ask(FrameKind.Controllers, Encoding.Unicode.GetBytes(plant), [], List<ControllerPlan>);

    public void Wait(TimeSpan plantTime, CancellationToken cancel)
    {
        speed = double.IsNaN(speed) ? Status().Speed : speed;
        cancel.WaitHandle.WaitOne(TimeSpan.FromMilliseconds(Math.Max(1, plantTime.TotalMilliseconds / speed)));
        cancel.ThrowIfCancellationRequested();
    }

    public void Dispose()
    {
        reads.Dispose();
        commands.Dispose();
    }

    private static T[] List<T>(ReadOnlySpan<byte> answer) => JsonSerializer.Deserialize<T[]>(answer, RuntimeJson.Exact)!;

    private T Control<T>(FrameKind kind, ControlRequest request) => commands.Ask(
        kind, JsonSerializer.SerializeToUtf8Bytes(request, RuntimeJson.Exact), [], answer =>
            JsonSerializer.Deserialize<T>(answer, RuntimeJson.Exact)!);

    private sealed class Line(string dataFolder, string? configuration, TimeSpan patience) : IDisposable
    {
        private readonly Lock gate = new();
        private FrameChannel? channel;

        public FrameChannel Open()
        {
            var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified)
            {
                ReceiveTimeout = (int)patience.TotalMilliseconds,
                SendTimeout = (int)patience.TotalMilliseconds,
            };
            try
            {
                socket.Connect(LocalSocket.EndPoint(dataFolder, LocalSocket.Engine));
                return channel = new FrameChannel(socket);
            }
            catch (SocketException error)
            {
                socket.Dispose();
                throw new JobFailedException(
                    error.SocketErrorCode == SocketError.AccessDenied
                        ? $"You may not use the runtime in {dataFolder}. Run this as its user, or join its group."
                        : $"No runtime is running in {dataFolder}. Start it with \"mimo run {configuration ?? "plant.yaml"}\".",
                    error);
            }
        }

        public T Ask<T>(FrameKind kind, ReadOnlySpan<byte> head, ReadOnlySpan<byte> tail, Decoder<T> decode)
        {
            lock (gate)
            {
                try
                {
                    var open = channel ?? Open();
                    open.Send(kind, head, tail);
                    var answer = open.Receive(out var outcome);
                    return outcome switch
                    {
                        FrameKind.Answer => decode(answer),
                        FrameKind.BadInput => throw new BadInputException(Encoding.UTF8.GetString(answer)),
                        _ => throw new JobFailedException(Encoding.UTF8.GetString(answer)),
                    };
                }
                catch (Exception error) when (error is IOException or ObjectDisposedException)
                {
                    Dispose();
                    throw new JobFailedException($"The runtime in {dataFolder} stopped answering.", error);
                }
            }
        }

        public void Dispose() => Interlocked.Exchange(ref channel, null)?.Dispose();
    }
}
