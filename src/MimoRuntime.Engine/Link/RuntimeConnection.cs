using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using MimoRuntime.Models;
using Serilog;

namespace MimoRuntime.Engine;

/// <summary>Answers one local client. Status, samples and "no new events" allocate nothing.</summary>
/// <remarks>
/// A client that has asked for the configuration goes on reading that one after a reload, so that all it reads fits its settings. Any
/// other follows the reload.
/// </remarks>
internal sealed class RuntimeConnection(Socket socket, RuntimeCore first, IEngineControl? control, ILogger log) : IDisposable
{
    private const int MostRowsAtOnce = 4096;

    // Keeps the buffers near 2 MB, however many signals there are.
    private const int MostNumbersAtOnce = 1 << 18;

    // Long enough for the usual scans to show a command's effect in the status; a slower one is not waited for.
    private static readonly TimeSpan LongestWaitForScan = TimeSpan.FromSeconds(2.5);

    private readonly FrameChannel channel = new(socket);
    private RuntimeCore core = first;
    private StatusWriter status = new(first);
    private bool hasSource;
    private double[] rows = [];

    /// <summary>Ends, by an <see cref="IOException"/>, when the client has gone.</summary>
    public void Serve()
    {
        try
        {
            while (true)
            {
                Answer(channel.Receive(out var kind), kind);
            }
        }
        finally
        {
            core.Abandon(this);
        }
    }

    public void Dispose()
    {
        channel.Dispose();
        status.Dispose();
    }

    private void Answer(ReadOnlySpan<byte> body, FrameKind kind)
    {
        try
        {
            FollowReloads();
            hasSource |= kind == FrameKind.Source;
            switch (kind)
            {
                case FrameKind.IsSuperseded: channel.Send(FrameKind.Answer, [core.Current == core ? (byte)0 : (byte)1]); break;
                case FrameKind.Reload or FrameKind.Stop:
                    Control(kind, JsonSerializer.Deserialize<ControlRequest>(body, RuntimeJson.Exact)!);
                    break;
                case FrameKind.Status: channel.Send(FrameKind.Answer, status.Write()); break;
                case FrameKind.Samples: SendSamples(body); break;
                case FrameKind.Events: SendList(core.Events.From(MemoryMarshal.Read<long>(body))); break;
                case FrameKind.Controllers: SendList(core.Controllers(Encoding.Unicode.GetString(body))); break;
                case FrameKind.Source: channel.Send(FrameKind.Answer, MemoryMarshal.AsBytes(core.PackedSource.AsSpan())); break;
                default: Execute(CommandRequest.Decode(body)); break;
            }
        }
        catch (Exception error) when (error is not (IOException or ObjectDisposedException))
        {
            // Whatever a client sends, the plants run on.
            if (error is not (BadInputException or JobFailedException))
            {
                log.Error(error, "A local client's request failed");
            }

            channel.Send(error is BadInputException ? FrameKind.BadInput : FrameKind.JobFailed, Encoding.UTF8.GetBytes(error.Message));
        }
    }

    private void FollowReloads()
    {
        if (!hasSource && core.Current != core)
        {
            core = core.Current;
            status.Dispose();
            status = new StatusWriter(core);
        }
    }

    private void Control(FrameKind kind, ControlRequest request)
    {
        var engine = control ?? throw new JobFailedException("This runtime can be neither reloaded nor stopped from here.");
        object answer = kind == FrameKind.Reload ? engine.Reload(request.Flag, request.Actor) : engine.Stop(request.Flag, request.Actor);
        channel.Send(FrameKind.Answer, JsonSerializer.SerializeToUtf8Bytes(answer, RuntimeJson.Exact));
    }

    private void SendSamples(ReadOnlySpan<byte> body)
    {
        var request = MemoryMarshal.Read<SampleRequest>(body);
        var name = MemoryMarshal.Cast<byte, char>(body[Unsafe.SizeOf<SampleRequest>()..]);
        var plant = name is SampleBatch.OfSignals ? null : core.Plants.Find(name);
        var ring = plant?.Samples ?? core.Cycle.SignalSamples;
        var most = Math.Min(MostRowsAtOnce, MostNumbersAtOnce / ring.Width);
        var length = (int)Math.Clamp(Math.Min(request.Most, ring.Next - request.From), 0, most) * ring.Width;
        plant?.Test?.Renew();
        rows = rows.Length < length ? new double[2 * length] : rows;
        var (first, count) = ring.Copy(request.From, rows.AsSpan(0, length));
        var reply = new SampleReply(core.Run, first, ring.Loops, ring.Signals);
        channel.Send(FrameKind.Answer, MemoryMarshal.AsBytes([reply]), MemoryMarshal.AsBytes(rows.AsSpan(0, count * ring.Width)));
    }

    private void SendList<T>(IReadOnlyList<T> items) =>
        channel.Send(FrameKind.Answer, items.Count == 0 ? "[]"u8 : JsonSerializer.SerializeToUtf8Bytes(items, RuntimeJson.Exact));

    private void Execute(CommandRequest request)
    {
        core.Execute(request.Command, request.Actor, this);
        if (request.Command is (LastingCommand or EndTest) and not (Acknowledge or ShelveAlarm or UnshelveAlarm))
        {
            AwaitScan();
        }

        channel.Send(FrameKind.Answer, []);
    }

    private void AwaitScan()
    {
        var (count, deadline) = (core.ScanCount, Environment.TickCount64 + (long)LongestWaitForScan.TotalMilliseconds);
        while (core.Cycle.Settings.Scan / core.Speed < LongestWaitForScan && core.ScanCount == count && Environment.TickCount64 < deadline)
        {
            Thread.Sleep(2);
        }
    }
}
