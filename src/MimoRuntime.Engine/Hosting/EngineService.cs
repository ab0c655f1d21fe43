using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;
using MimoRuntime.Configuration;
using MimoRuntime.Engine.Scada;
using Serilog;

namespace MimoRuntime.Engine;

/// <summary>Starts and stops the live engine. All that can be refused is refused before the first output is written.</summary>
internal sealed class EngineService(EngineOptions options, ILogger log, IHostApplicationLifetime lifetime, ISystemdNotifier? systemd = null)
    : IHostedLifecycleService, IDisposable
{
    private static readonly TimeSpan HousekeepingEvery = TimeSpan.FromMilliseconds(100), TimeToStop = TimeSpan.FromSeconds(3);

    private readonly RuntimeSettings settings = options.Settings;
    private readonly Stack<IDisposable> owned = [];
    private Running? running;
    private bool stopping;
    private long fedMs;

    /// <summary>Why the engine stopped by itself, if it did.</summary>
    public string? Failure { get; private set; }

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Returns after the first scan, so that a service manager hears "ready" only of an engine that scans.</summary>
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        var warmUp = Task.Run(ScanWarmUp.Run, cancellationToken);
        if (options.Speed != 1)
        {
            SimulatorCheck.Require(settings);
        }

        var patience = Watchdog.PatienceFor(settings, options.Speed);
        var io = Own(new ModbusFieldIo(settings, options.Speed));
        var cycle = new ScanCycle(settings, io, spedUp: options.Speed > 1);
        var mailbox = new Mailbox(patience);
        var core = new RuntimeCore(cycle, mailbox.Send, () => DateTimeOffset.UtcNow, options.Speed) { PackedSource = options.Source?.Pack() };
        var retained = Own(new RetainedState(cycle, options.Speed, TimeProvider.System));
        (core.Start, core.Retain) = (retained.Restore(options.Review), retained.SaveBothCopies);
        var server = Own(new RuntimeServer(core, log));
        if (settings.ModbusServer is not null)
        {
            Own(new ScadaServer(settings, core));
        }

        await warmUp.ConfigureAwait(false);
        var scan = new ScanThread(cycle, mailbox, options.Speed);
        var housekeeping = new Housekeeping(core, retained, log);
        var watchdog = new Watchdog(patience);
        running = new Running(core, io, scan, retained);
        core.Events.Add(EventKind.Engine, null, null, core.Start, null, DateTimeOffset.UtcNow);
        Own(new Repeater("mimo-watchdog", Watchdog.CheckEvery, () => Watch(watchdog, running), Report));
        StartScan(scan);
        while (core.ScanCount == 0 && Failure is null)
        {
            await Task.Delay(5, CancellationToken.None).ConfigureAwait(false);
        }

        Own(new Repeater("mimo-housekeeping", HousekeepingEvery, housekeeping.Run, Report));
        server.Start();
        var pace = options.Speed == 1 ? "" : $", at {options.Speed} times real time";
        log.Information("Running {File:l} with a scan of {Scan:l}{Pace:l}.", settings.FilePath, Durations.Write(settings.Scan), pace);
        options.Started?.Invoke(core);
    }

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>The outputs are made safe before anything else stops, and the station can still record that.</summary>
    public Task StoppingAsync(CancellationToken cancellationToken)
    {
        StopScan();
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose()
    {
        StopScan();
        while (owned.TryPop(out var part))
        {
            part.Dispose();
        }
    }

    private void StartScan(ScanThread scan)
    {
        // What starting left behind goes now, so that no collection is due for a long time.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        if (settings.RealTime.LockMemory && options.Speed == 1)
        {
            RealTimeScheduling.LockMemory();
        }

        if (options.Speed == 1 && settings.RealTime.Priority > 0 && ProcessorWakefulness.Request(settings.Scan) is { } request)
        {
            Own(request);
        }

        if (scan.Start() is { } refusal)
        {
            log.Warning("{Refusal:l}", refusal);
        }
    }

    private void Watch(Watchdog watchdog, Running engine)
    {
        if (Volatile.Read(ref stopping) || Failure is not null)
        {
            return;
        }

        if (engine.Scan.Failure is not null || !watchdog.Check(engine.Core.ScanCount))
        {
            Failure = engine.Scan.Failure is null
                ? "The scan hangs, so the runtime has stopped."
                : "The scan failed, so the runtime has stopped.";
            log.Fatal(engine.Scan.Failure, "{Failure:l}", Failure);
            lifetime.StopApplication();
        }
        else if (Environment.TickCount64 - fedMs >= 1000 && engine.Core.ScanCount > 0)
        {
            fedMs = Environment.TickCount64;
            systemd?.Notify(new ServiceState("WATCHDOG=1"));
        }
    }

    private void StopScan()
    {
        if (running is not { } engine || Interlocked.Exchange(ref stopping, true))
        {
            return;
        }

        bool delivered;
        if (Failure is null && engine.Scan.Stop(TimeToStop + settings.Scan / options.Speed))
        {
            delivered = WriteSafeValues(engine.Core.Cycle, engine.Io);
        }
        else
        {
            // The scan's own I/O may be in any state, so new connections carry the safe values.
            engine.Scan.Stop(TimeSpan.Zero);
            engine.Io.Dispose();
            var quiet = settings with { Heartbeat = null };
            using var io = new ModbusFieldIo(quiet, speed: 1);
            delivered = WriteSafeValues(new ScanCycle(quiet, io), io);
        }

        engine.Retained.SaveBothCopies();
        var text = delivered ? "Stopped, with the safe values written." : "Stopped, but not every device acknowledged its safe values.";
        engine.Core.Events.Add(EventKind.Engine, null, null, text, null, DateTimeOffset.UtcNow);
    }

    private static bool WriteSafeValues(ScanCycle cycle, ModbusFieldIo io)
    {
        cycle.RunSafe(MonotonicClock.NowNs + 100_000_000);
        return io.Flush(MonotonicClock.NowNs + (long)TimeToStop.TotalNanoseconds);
    }

    private void Report(Exception error) => log.Error(error, "A background job failed. Control goes on.");

    private T Own<T>(T part)
        where T : IDisposable
    {
        owned.Push(part);
        return part;
    }

    private sealed record Running(RuntimeCore Core, ModbusFieldIo Io, ScanThread Scan, RetainedState Retained);
}
