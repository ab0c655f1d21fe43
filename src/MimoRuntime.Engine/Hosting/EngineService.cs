using Microsoft.Extensions.Hosting;
using MimoRuntime.Configuration;
using MimoRuntime.Engine.Field;
using MimoRuntime.Engine.Scada;
using MimoRuntime.Models;
using Serilog;

namespace MimoRuntime.Engine;

/// <summary>Starts and stops the live engine. All that can be refused is refused before the first output is written.</summary>
internal sealed class EngineService(EngineOptions options, ILogger log, IHostApplicationLifetime lifetime, ServiceManager manager)
    : IHostedLifecycleService, IEngineControl, IDisposable
{
    private static readonly TimeSpan HousekeepingEvery = TimeSpan.FromMilliseconds(100);

    // A scan that is asked to stop waits for nothing more, so one that takes this long over it hangs.
    private static readonly TimeSpan ScanEndsWithin = TimeSpan.FromSeconds(3);

    // For saving the state and ending the station, once the safe values are out.
    private static readonly TimeSpan TimeToClose = TimeSpan.FromSeconds(30);

    private readonly RuntimeSettings settings = options.Settings;
    private readonly Stack<IDisposable> owned = [];
    private RunningEngine? running;
    private Reloader? reloader;
    private bool stopping;
    private long fedMs;

    /// <summary>Why the engine stopped by itself, or what its stop could not make safe; null if all is well.</summary>
    public string? Failure { get; private set; }

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Returns after the first scan, so that a service manager hears "ready" only of an engine that scans.</summary>
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        ScanWarmUp.Begin();
        if (options.Speed != 1)
        {
            SimulatorCheck.Require(settings);
        }

        var patience = Watchdog.PatienceFor(settings, options.Speed);
        var io = new ModbusFieldIo(settings, options.Speed, StartTrace());
        var cycle = new ScanCycle(settings, io, spedUp: options.Speed > 1);
        var mailbox = new Mailbox(patience);
        var core =
            new RuntimeCore(cycle, mailbox.Send, () => DateTimeOffset.UtcNow, options.Speed) { PackedSource = options.Source?.Pack() };
        var scan = new ScanThread(cycle, mailbox, options.Speed);
        var retained = new RetainedState(cycle, options.Speed, TimeProvider.System);
        var engine = Own(new RunningEngine(core, io, scan, retained) { Source = options.Source });
        core.Start = retained.Restore(options.Review);
        core.Retain = retained.SaveBothCopies;
        reloader = new Reloader(engine, options, mailbox.Send, log);
        var server = Own(new RuntimeServer(core, log, this));
        engine.Scada = settings.ModbusServer is null ? null : new ScadaServer(settings, core, log);

        ScanWarmUp.Run();
        var housekeeping = new Housekeeping(engine, log);
        var watchdog = new Watchdog(patience);
        running = engine;
        core.Events.Add(EventKind.Engine, null, null, core.Start, null, DateTimeOffset.UtcNow);
        Own(new Repeater("mimo-watchdog", Watchdog.CheckEvery, () => Watch(watchdog, engine), Report));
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

    public Task StartedAsync(CancellationToken cancellationToken)
    {
        manager.Ready();
        return Task.CompletedTask;
    }

    /// <summary>The outputs are made safe before anything else stops, and the station can still record that.</summary>
    public Task StoppingAsync(CancellationToken cancellationToken)
    {
        StopScanUnasked();
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public ReloadResult Reload(bool dryRun, string actor)
    {
        lock (running!.Core.Commanding)
        {
            return Volatile.Read(ref stopping) ? throw new JobFailedException("The runtime is stopping.") : reloader!.Reload(dryRun, actor);
        }
    }

    /// <summary>
    /// An output that may not be safe is the caller's to report. The process ends well, so that no service manager restarts it.
    /// </summary>
    public string Stop(bool hold, string actor)
    {
        var (text, isSafe) = StopScan(hold, actor);

        // The answer needs a moment to get out before the socket closes.
        _ = Task.Delay(HousekeepingEvery).ContinueWith(_ => lifetime.StopApplication(), TaskScheduler.Default);
        return isSafe ? text : throw new JobFailedException(text);
    }

    public void Dispose()
    {
        StopScanUnasked();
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

    private void Watch(Watchdog watchdog, RunningEngine engine)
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
            manager.Failed();
            lifetime.StopApplication();
        }
        else if (Environment.TickCount64 - fedMs >= 1000 && engine.Core.ScanCount > 0)
        {
            fedMs = Environment.TickCount64;
            manager.Alive();
        }
    }

    /// <summary>Returns what was done, and whether every output is where it should be.</summary>
    private (string Text, bool IsSafe) StopScan(bool hold = false, string? actor = null)
    {
        if (running is not { } engine || Interlocked.Exchange(ref stopping, true))
        {
            return ("It is stopping already.", true);
        }

        // A reload in progress decides which scan there is to stop. After a failure it may be waiting for that very scan.
        var hasLock = engine.Core.Commanding.TryEnter(Failure is null ? engine.Io.LongestStop + TimeToClose : TimeSpan.Zero);
        try
        {
            manager.Stopping(ScanEndsWithin + engine.Io.LongestStop + TimeToClose);
            var notSafe = WriteLastValues(engine, hold);
            engine.Retained.SaveBothCopies();
            var text = hold ? "Stopped, with the outputs left where they were." : "Stopped, with the safe values written.";
            if (notSafe.Length > 0)
            {
                text = $"Stopped, but these outputs may not be safe, since no write was confirmed: {string.Join(", ", notSafe)}. "
                    + "Check them at the plant.";
            }

            engine.Core.Events.Add(EventKind.Engine, null, null, text, actor, DateTimeOffset.UtcNow);
            return (text, notSafe.Length == 0);
        }
        finally
        {
            if (hasLock)
            {
                engine.Core.Commanding.Exit();
            }
        }
    }

    private void StopScanUnasked()
    {
        if (StopScan() is (var text, false))
        {
            Failure = $"{Failure} {text}".TrimStart();
        }
    }

    /// <summary>Returns the outputs that it could not make safe, each with its device.</summary>
    private string[] WriteLastValues(RunningEngine engine, bool hold)
    {
        engine.Io.BeginStop();
        if (Failure is null && engine.Scan.Stop(ScanEndsWithin))
        {
            return WriteLastValues(engine.Core.Cycle, engine.Io, hold);
        }

        // The scan's own I/O may be in any state, so new connections carry the safe values.
        engine.Scan.Stop(TimeSpan.Zero);
        engine.Io.Dispose();
        using var io = new ModbusFieldIo(engine.Settings, speed: 1);
        var notSafe = WriteLastValues(new ScanCycle(engine.Settings, io), io, hold: false);
        engine.Core.Cycle.NoteSafeValuesWritten();
        return notSafe;
    }

    private static string[] WriteLastValues(ScanCycle cycle, ModbusFieldIo io, bool hold)
    {
        io.BeginStop();
        cycle.RunSafe(MonotonicClock.NowNs, hold);
        io.Flush(MonotonicClock.NowNs + (long)io.LongestStop.TotalNanoseconds);
        var unconfirmed = hold
            ? io.Image.Wiring.Outputs.Where(tag => tag.IsSwitched && !io.Image.Outputs[tag.Slot].Confirmed)
            : io.OutputsNotSafe();
        return [.. unconfirmed.Select(tag => $"{tag.Name} on {tag.Io!.Device}")];
    }

    private FrameTrace? StartTrace()
    {
        if (options.Traced.Count == 0)
        {
            return null;
        }

        var trace = new FrameTrace(options.Traced);
        void LogFrames()
        {
            foreach (var line in trace.TakeLines())
            {
                log.Information("{Frame:l}", line);
            }
        }

        Own(new Repeater("mimo-trace", HousekeepingEvery, LogFrames, Report));
        return trace;
    }

    private void Report(Exception error) => log.Error(error, "A background job failed. Control goes on.");

    private T Own<T>(T part)
        where T : IDisposable
    {
        owned.Push(part);
        return part;
    }
}
