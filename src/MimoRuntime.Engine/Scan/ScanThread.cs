using System.Runtime;

namespace MimoRuntime.Engine;

/// <summary>The one thread that scans, on absolute deadlines.</summary>
internal sealed class ScanThread(ScanCycle cycle, Mailbox mailbox, double speed)
{
    // During a long period the thread wakes this often to take commands and to see whether it should stop.
    private const long NapNs = 20_000_000;

    private readonly TaskCompletionSource<string?> scheduled = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly long periodNs = Math.Max(1000, (long)(cycle.Settings.Scan.TotalNanoseconds / speed));
    private Thread? thread;
    private volatile bool stopping;

    /// <summary>The scan that it runs. Only the scan thread may change it, between two scans.</summary>
    public ScanCycle Cycle { get; set; } = cycle;

    /// <summary>What ended the thread, if it was not asked to stop.</summary>
    public Exception? Failure { get; private set; }

    /// <summary>Starts scanning, and returns why the thread could not get the scheduling that it asked for, if so.</summary>
    public string? Start()
    {
        thread = new Thread(Run, maxStackSize: 512 << 10) { Name = "mimo-scan", IsBackground = true };
        thread.Start();
        return scheduled.Task.GetAwaiter().GetResult();
    }

    /// <summary>Returns whether the thread has ended, leaving the I/O free for the safe values.</summary>
    public bool Stop(TimeSpan patience)
    {
        stopping = true;
        return thread?.Join(patience) ?? true;
    }

    private void Run()
    {
        try
        {
            // A sped-up scan may be busy all the time, which a real-time thread must never be.
            var refusal = speed == 1 ? RealTimeScheduling.Enter(Cycle.Settings.RealTime) : null;
            Cycle.Statistics.RealTime = speed == 1 && refusal is null && Cycle.Settings.RealTime.Priority > 0;
            using var sleeper = new DeadlineSleeper();
            scheduled.SetResult(refusal);
            Scan(sleeper);
        }
        catch (Exception error)
        {
            Failure = error;
            scheduled.TrySetResult(null);
        }
    }

    private void Scan(DeadlineSleeper sleeper)
    {
        var statistics = Cycle.Statistics;
        long tick = 0, dueNs = MonotonicClock.NowNs, allocatedAtStart = 0;
        var compiledAtStart = JitInfo.GetCompiledMethodCount(currentThread: true);
        while (WaitUntil(dueNs, sleeper))
        {
            var wokeNs = MonotonicClock.NowNs;
            Cycle.Run(tick, DateTimeOffset.UtcNow.ToUnixTimeMilliseconds(), dueNs + periodNs);
            var endedNs = MonotonicClock.NowNs;
            statistics.Lateness.Record(wokeNs - dueNs);
            statistics.Duration.Record(endedNs - wokeNs);
            (tick, dueNs) = ScanSchedule.Next(tick, dueNs, endedNs, periodNs, mayCatchUp: speed != 1);
            if (statistics.Count == 1)
            {
                (allocatedAtStart, statistics.EarlierCollections) = (GC.GetAllocatedBytesForCurrentThread(), GC.CollectionCount(0));
            }

            statistics.AllocatedBytes = GC.GetAllocatedBytesForCurrentThread() - allocatedAtStart;
            statistics.CompiledMethods = JitInfo.GetCompiledMethodCount(currentThread: true) - compiledAtStart;
        }
    }

    private bool WaitUntil(long dueNs, DeadlineSleeper sleeper)
    {
        mailbox.Serve();
        while (!stopping && dueNs - MonotonicClock.NowNs > 2 * NapNs)
        {
            sleeper.SleepUntil(MonotonicClock.NowNs + NapNs);
            mailbox.Serve();
        }

        if (!stopping)
        {
            sleeper.SleepUntil(dueNs);
        }

        return !stopping;
    }
}
