using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace MimoRuntime.Engine;

/// <summary>
/// Sleeps until a time on the <see cref="MonotonicClock"/>, as finely as the system allows, without spinning or allocating.
/// </summary>
internal sealed partial class DeadlineSleeper : IDisposable
{
    private const int ClockMonotonic = 1, TimerAbsolute = 1, Interrupted = 4;
    private const uint HighResolution = 2, TimerAllAccess = 0x1F0003;

    private readonly SafeWaitHandle? timer = OperatingSystem.IsWindows()
        ? CreateWaitableTimerExW(0, 0, HighResolution, TimerAllAccess)
        : null;

    public void SleepUntil(long deadlineNs)
    {
        if (OperatingSystem.IsLinux())
        {
            var until = new TimeSpec((nint)(deadlineNs / 1_000_000_000), (nint)(deadlineNs % 1_000_000_000));
            while (clock_nanosleep(ClockMonotonic, TimerAbsolute, until, 0) == Interrupted)
            {
                // A signal woke it early. The deadline is absolute, so the same call sleeps the rest.
            }

            return;
        }

        var remainingNs = deadlineNs - MonotonicClock.NowNs;
        if (remainingNs <= 0)
        {
            return;
        }

        // A negative due time is relative, in units of 100 ns.
        if (timer is { IsInvalid: false } && SetWaitableTimer(timer, -(remainingNs / 100 + 1), 0, 0, 0, 0) != 0)
        {
            _ = WaitForSingleObject(timer, uint.MaxValue);
        }
        else
        {
            Thread.Sleep((int)(remainingNs / 1_000_000) + 1);
        }
    }

    public void Dispose() => timer?.Dispose();

    [LibraryImport("libc")]
    private static partial int clock_nanosleep(int clock, int flags, in TimeSpec request, nint remaining);

    [LibraryImport("kernel32")]
    private static partial SafeWaitHandle CreateWaitableTimerExW(nint attributes, nint name, uint flags, uint access);

    [LibraryImport("kernel32")]
    private static partial int SetWaitableTimer(SafeWaitHandle timer, in long dueTime, int period, nint routine, nint argument, int resume);

    [LibraryImport("kernel32")]
    private static partial uint WaitForSingleObject(SafeWaitHandle handle, uint milliseconds);

    private readonly record struct TimeSpec(nint Seconds, nint Nanoseconds);
}
