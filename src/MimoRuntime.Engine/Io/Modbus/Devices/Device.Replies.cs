using MimoRuntime.Modbus;

namespace MimoRuntime.Engine.Field;

/// <summary>What the outcome of a request means for its job, and for the health of the device.</summary>
internal sealed partial class Device
{
    // A frame that noise has damaged is asked for again at once, since a line that damages one in ten is still a usable line.
    private const int MostRepeats = 2;

    private long recoveredInScan;
    private int repeats;

    /// <summary>The prepared request was done, and read these values.</summary>
    public void Succeed(ReadOnlySpan<ushort> values)
    {
        Answers = true;
        repeats = 0;

        // Only its tags tell whether a device works: one with a tripped watchdog accepts the recovery writes all the same.
        if (current is TagJob && !jobs.Startup.Due)
        {
            Health.Succeed();
        }

        failuresInARow = current is OutputJob ? 0 : failuresInARow;
        current?.Accept(values);
        FinishIfExhausted();
    }

    /// <summary>The prepared request failed.</summary>
    public void Fail(Failure failure)
    {
        Health.Image.Errors++;
        if (failure.Result.Status == ModbusStatus.Refused)
        {
            Health.Image.LastException = (byte)failure.Result.Exception;
        }

        Answers = failure.UnitAnswered;
        if (!Answers)
        {
            EndWaiting();
        }

        if (current is { } job && !TriesAgain(job, failure))
        {
            MoveOn(job, failure);
        }
    }

    /// <summary>The prepared request went down with its connection, through no fault of this unit, and will be sent again.</summary>
    public void Interrupt()
    {
        Health.Image.Errors++;
        failuresInARow++;
    }

    /// <summary>Whether the job is left as it is, to make the same request or a smaller one.</summary>
    private bool TriesAgain(Job job, Failure failure)
    {
        if (failure is { Flaw: ReplyFlaw.Crc, TimedOut: false } && !Health.IsLost && repeats++ < MostRepeats)
        {
            return true;
        }

        repeats = 0;
        return job is TagJob tags && tags.TryHalve(failure.Result);
    }

    private void MoveOn(Job job, Failure failure)
    {
        failuresInARow++;
        polls.Hurry();
        jobs.SafeYields |= job is OutputJob { IsForSafeValues: true };

        // A healthy device may have outputs that can only be written, and need not know the registers that are ours alone. A stop asks
        // it for nothing but the writes that have failed so far, so there only its silence says anything about its health.
        var isExpected = Answers
            && (IsStopping || (failure.Result.Status == ModbusStatus.Refused && job is ReadBackJob or ClockJob or EchoTestJob));

        // While a device is not set up, it is that which the alarm should name.
        var isSideIssue = Answers && jobs.Startup.Due && job != jobs.Startup && Health.IsLost;
        var isOnlyRead = job is ReadBackJob && !hasInputs;
        if (!isExpected && !isSideIssue)
        {
            var trouble = isOnlyRead && failure.Result.Status == ModbusStatus.NoReply ? TroubleTexts.SilentOnReadBack : null;
            Health.Strike(failure with { Trouble = (job as ScriptJob)?.TroubleOf(failure) ?? trouble });
        }
        else if (isOnlyRead && !jobs.Startup.Due && Health.Image.Fault != DeviceFault.Refused)
        {
            // No other request will show that the device is there before its outputs are first written.
            Health.Succeed();
        }

        var mayBeWatchdog = job == jobs.Startup
            ? failure.Result.Status == ModbusStatus.Refused && Answers
            : job is TagJob && failure.Result.Exception == ExceptionCode.ServerDeviceFailure;
        if (mayBeWatchdog && TryRecover())
        {
            return;
        }

        if (job == jobs.Startup)
        {
            jobs.BlockUntilSetUp();
            EndWaiting();
            return;
        }

        job.Skip(failure);
        FinishIfExhausted();
    }

    private bool TryRecover()
    {
        if (jobs.Recovery.Due || recoveredInScan == clock.Scan)
        {
            return false;
        }

        recoveredInScan = clock.Scan;
        return jobs.Recovery.Start();
    }

    private void FinishIfExhausted()
    {
        if (current is { Exhausted: true })
        {
            jobs.Finish(current);
        }
    }
}
