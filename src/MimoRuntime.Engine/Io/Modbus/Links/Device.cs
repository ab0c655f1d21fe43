using MimoRuntime.Configuration;
using MimoRuntime.Modbus;

namespace MimoRuntime.Engine.Field;

/// <summary>
/// One unit: decides what it is asked next, and what its answer means. Jobs take turns first come, first served, and stay queued across
/// scans, so a device that is slower than the scan still gets every read and every write in turn.
/// </summary>
internal sealed class Device(DeviceSettings settings, DeviceHealth health, ReadyPlants plants)
{
    private readonly List<ReadJob> reads = [];
    private readonly Queue<TagJob> queue = [];
    private readonly ScriptJob startup = new(settings.StartupWrites, settings.WriteFunction);
    private readonly ScriptJob recovery = new(settings.RecoveryWrites, settings.WriteFunction);
    private Job? current;
    private long recoveredInScan, blockedInScan = -1;

    public DeviceSettings Settings => settings;

    public DeviceHealth Health => health;

    public Request Request { get; } = new() { UnitId = settings.UnitId };

    public ClockJob Clock { get; } = new();

    public long TimeoutNs { get; } = (long)settings.Timeout.TotalNanoseconds;

    public long PauseNs { get; } = (long)settings.RequestPause.TotalNanoseconds;

    /// <summary>Just before its last request left.</summary>
    public long AskedNs { get; set; }

    /// <summary>Just after; on loopback the device may have answered by then.</summary>
    public long SentNs { get; set; }

    /// <summary>Whether it answered its last request. The scan waits only for devices that do.</summary>
    public bool Answers { get; private set; }

    public bool HasWork => (queue.Count > 0 || startup.Due || recovery.Due) && blockedInScan != plants.Scan;

    /// <summary>Only before the first scan.</summary>
    public void Add(TagJob job)
    {
        health.Jobs.Add(job);
        queue.EnsureCapacity(health.Jobs.Count);
        if (job is ReadJob read)
        {
            reads.Add(read);
        }
    }

    public void BeginReads()
    {
        foreach (var read in reads)
        {
            if (read.IsNeeded)
            {
                Enqueue(read);
                if (Answers && HasWork)
                {
                    read.HoldPlants();
                }
            }
        }
    }

    public void Enqueue(TagJob job)
    {
        job.Again = job is WriteJob && job.HasBegun;
        if (!job.Due)
        {
            job.Due = true;
            queue.Enqueue(job);
        }
    }

    /// <summary>Builds the next request in <see cref="Request"/>; false if there is none.</summary>
    public bool Prepare()
    {
        while (HasWork)
        {
            current = Clock.Due ? Clock : recovery.Due ? recovery : startup.Due ? startup : queue.Peek();
            if (current.Prepare(Request))
            {
                health.Image.Requests++;
                return true;
            }

            Finish(current);
        }

        return false;
    }

    /// <summary>Takes the outcome of the prepared request.</summary>
    public void Conclude(ModbusResult result, ReadOnlySpan<ushort> values)
    {
        var job = current!;
        if (result.IsDone)
        {
            Succeed(job, values);
        }
        else if (!Fail(job, result))
        {
            return;
        }

        if (job.Exhausted)
        {
            Finish(job);
        }
    }

    /// <summary>The prepared request went down with its connection, through no fault of this unit, and will be sent again.</summary>
    public void Interrupt() => health.Image.Errors++;

    public void Connected()
    {
        startup.Start();

        // A new connection is no news about a unit that was lost while the old one stood.
        Answers = !health.IsLost || health.Image.Fault == DeviceFault.NoConnection;
    }

    /// <summary>Stops the scan from waiting for this device until it answers again.</summary>
    public void GiveUp()
    {
        Answers = false;
        ReleasePlants();
    }

    private void Succeed(Job job, ReadOnlySpan<ushort> values)
    {
        Answers = true;

        // Only its tags tell whether a device works: one with a tripped watchdog accepts the recovery writes all the same.
        if (job is TagJob)
        {
            health.Succeed();
        }

        job.Accept(values);
    }

    /// <summary>Returns whether the job has moved on, rather than being left to try again.</summary>
    private bool Fail(Job job, ModbusResult result)
    {
        health.Image.Errors++;
        health.Image.LastException = result.Status == ModbusStatus.Refused ? (byte)result.Exception : health.Image.LastException;
        Answers = result is
        {
            Status: ModbusStatus.Refused,
            Exception: not (ExceptionCode.GatewayPathUnavailable or ExceptionCode.GatewayTargetFailedToRespond),
        };
        if (!Answers)
        {
            ReleasePlants();
        }

        if (job is TagJob tags && tags.TryHalve(result))
        {
            return false;
        }

        Judge(job, result);
        if (result.Exception == ExceptionCode.ServerDeviceFailure && job != Clock && TryRecover())
        {
            return false;
        }

        if (job == startup)
        {
            // A device that is not set up is not used; the next scan starts over.
            startup.Start();
            blockedInScan = plants.Scan;
            ReleasePlants();
            return false;
        }

        job.Skip(result);
        return true;
    }

    private void Judge(Job job, ModbusResult result)
    {
        if (job is ReadBackJob readBack && TagJob.IsRejection(result))
        {
            // A healthy device may have outputs that can only be written.
            readBack.Doubt(health.Image.Fault == DeviceFault.Refused);
        }
        else if (job != Clock || !Answers)
        {
            health.Strike(result.Status);
        }
    }

    private bool TryRecover()
    {
        if (recovery.Due || recoveredInScan == plants.Scan)
        {
            return false;
        }

        recoveredInScan = plants.Scan;
        return recovery.Start();
    }

    private void Finish(Job job)
    {
        job.Due = false;
        job.Rewind();
        if (job is TagJob && queue.Dequeue() is { Again: true } overtaken)
        {
            Enqueue(overtaken);
        }
    }

    private void ReleasePlants()
    {
        foreach (var read in reads)
        {
            read.ReleasePlants();
        }
    }
}
