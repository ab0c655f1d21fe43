namespace MimoRuntime.Engine.Field;

/// <summary>
/// Serves all drivers at once from the scan thread. A group is computed as soon as its own inputs are in, and its outputs leave at once.
/// What does not fit into a scan carries over into the next.
/// </summary>
internal sealed class DriverScheduler(IDriver[] drivers, GroupSchedule groups, IoClock clock)
{
    /// <summary>The share of a scan in which the drivers are served. The rest is a margin against an overrun.</summary>
    public const double ServedShare = 0.8;

    /// <summary>A stop keeps trying for at least this long, which lets a busy device or a dropped connection recover.</summary>
    public static readonly TimeSpan LeastStopTime = TimeSpan.FromSeconds(3);

    // A wait ends late by the time that the thread takes to wake. So a very short scan keeps this margin, if that leaves half of it.
    private const long LeastMarginNs = 120_000;

    // The share of the served time for which a group waits for its inputs.
    private const double InputShare = 0.75;

    // No wait is longer, so that a stop is noticed soon even in a long scan.
    private const long LongestWaitNs = 50_000_000;

    // How often a driver without a descriptor is asked for bytes, and how often a stop repeats its writes.
    private const long LookForBytesNs = 1_000_000, RepeatWritesNs = 10_000_000;

    private readonly PollSet handles = new(drivers.Length);
    private readonly IDriver[] polled = new IDriver[drivers.Length];
    private volatile bool isAskedToStop;
    private bool isStopping;

    /// <inheritdoc cref="IFieldIo.Exchange"/>
    public void Exchange(long tick, long deadlineNs, IPlantLogic logic)
    {
        var nowNs = MonotonicClock.NowNs;
        var inputsUntilNs = Until(nowNs, deadlineNs, InputShare);
        var outputsUntilNs = Until(nowNs, deadlineNs, share: 1);
        groups.Begin();
        BeginScan(tick, nowNs);
        groups.Seal();
        while (!groups.AllAreComputed)
        {
            if ((isAskedToStop || !Serve(inputsUntilNs)) && !groups.AnyIsReady)
            {
                groups.ReleaseAll();
            }

            groups.ComputeReady(logic);
        }

        foreach (var driver in drivers)
        {
            driver.EndHandover();
        }

        while (!isAskedToStop && Serve(outputsUntilNs))
        {
        }
    }

    /// <summary>Any thread: the scan waits for its devices no longer, and from the next one on nothing is read.</summary>
    public void BeginStop() => isAskedToStop = true;

    /// <summary>
    /// After the last <see cref="Exchange"/>: repeats the outputs, the safe ones first, until their devices have confirmed them. False
    /// if some keep failing, or if the deadline on the monotonic clock came first.
    /// </summary>
    public bool Flush(long deadlineNs)
    {
        BeginStop();
        var triedEnoughNs = MonotonicClock.NowNs + (long)LeastStopTime.TotalNanoseconds;
        while (true)
        {
            var nowNs = MonotonicClock.NowNs;
            BeginScan(clock.Tick + 1, nowNs);
            var delivery = RepeatWrites();
            if (delivery == Delivery.Confirmed || nowNs >= deadlineNs || (delivery == Delivery.Failing && nowNs >= triedEnoughNs))
            {
                return delivery == Delivery.Confirmed;
            }

            var roundEndsNs = Math.Min(nowNs + RepeatWritesNs, deadlineNs);
            while (Serve(roundEndsNs))
            {
            }

            handles.Wait(roundEndsNs - MonotonicClock.NowNs);
        }
    }

    /// <summary>
    /// A sped-up scan has no deadline: it waits for its devices up to their timeouts, so that a busy PC changes no result.
    /// </summary>
    private long Until(long nowNs, long deadlineNs, double share)
    {
        double leftNs = deadlineNs - nowNs;
        var servedNs = Math.Min(ServedShare * leftNs, Math.Max(leftNs - LeastMarginNs, leftNs / 2));
        return clock.IsSpedUp ? long.MaxValue : nowNs + (long)(share * servedNs);
    }

    private void BeginScan(long tick, long nowNs)
    {
        clock.BeginScan(tick);
        var beginsStop = isAskedToStop && !isStopping;
        isStopping |= beginsStop;
        foreach (var driver in drivers)
        {
            if (beginsStop)
            {
                driver.BeginStop();
            }

            driver.BeginScan(nowNs);
        }
    }

    private Delivery RepeatWrites()
    {
        var worst = Delivery.Confirmed;
        foreach (var driver in drivers)
        {
            var delivery = driver.RepeatWrites();
            worst = delivery > worst ? delivery : worst;
        }

        return worst;
    }

    /// <summary>
    /// Sends what can be sent and then, unless a group is ready, sleeps for replies. False once nothing more can happen by the given
    /// time. So a fast scan does not wait for a slow line: it looks at it in passing.
    /// </summary>
    private bool Serve(long untilNs)
    {
        var nowNs = MonotonicClock.NowNs;
        var isBusy = false;
        var wakeNs = Math.Min(untilNs, nowNs + LongestWaitNs);
        handles.Clear();
        foreach (var driver in drivers)
        {
            driver.Advance(nowNs, mayProbe: groups.AllAreComputed);
            if (driver.Next(nowNs) is { } next)
            {
                isBusy |= next.EarliestNs < untilNs;
                wakeNs = Math.Min(wakeNs, next.LatestNs);
            }

            if (driver.ExpectsReply)
            {
                polled[handles.Count] = driver;
                handles.Add(driver.Handle);
                wakeNs = driver.Handle < 0 ? Math.Min(wakeNs, nowNs + LookForBytesNs) : wakeNs;
            }
        }

        if (isBusy && !groups.AnyIsReady)
        {
            handles.Wait(wakeNs - MonotonicClock.NowNs);
            ReceiveAll();
        }

        return isBusy && nowNs < untilNs;
    }

    private void ReceiveAll()
    {
        var nowNs = MonotonicClock.NowNs;
        for (var entry = 0; entry < handles.Count; entry++)
        {
            if (handles.IsReady(entry) || polled[entry].Handle < 0)
            {
                // The next request leaves first, so that the device works while the groups are computed.
                polled[entry].Receive(nowNs);
                polled[entry].Advance(nowNs, mayProbe: false);
            }
        }
    }
}
