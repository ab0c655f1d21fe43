using System.Runtime.InteropServices;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>
/// Asks the system for what keeps a thread on time: priority, a processor of its own, and memory that is never paged out.
/// </summary>
internal static partial class RealTimeScheduling
{
    private const int Fifo = 1, ResetOnFork = 0x4000_0000, SetTimerSlack = 29, MemoryLockLimit = 8;
    private const int LockCurrent = 1, LockFuture = 2, LockOnFault = 4;

    /// <summary>
    /// Applies the settings to the calling thread. Returns one sentence on what was refused and how to allow it, or null.
    /// </summary>
    public static string? Enter(RealTimeSettings settings)
    {
        if (!OperatingSystem.IsLinux())
        {
            Thread.CurrentThread.Priority = settings.Priority > 0 ? ThreadPriority.Highest : ThreadPriority.Normal;
            return settings.Cpu is { } processor && !PinOnWindows(processor) ? NoSuchCpu(processor) : null;
        }

        // An ordinary thread's timers may be 50 µs late on purpose.
        _ = prctl(SetTimerSlack, 1, 0, 0, 0);
        var prioritised = settings.Priority == 0 || sched_setscheduler(0, Fifo | ResetOnFork, settings.Priority) == 0;
        if (settings.Cpu is { } cpu && !PinOnLinux(cpu))
        {
            return NoSuchCpu(cpu);
        }

        return prioritised ? null : "The scan runs at ordinary priority, so a busy PC can make it late. To allow real-time priority, "
            + $"run as a service with LimitRTPRIO={settings.Priority}, or raise this user's rtprio limit.";
    }

    /// <summary>
    /// Does a short job that holds up the scan, on a thread of the scan's own priority. Otherwise any busy program could hold up that job.
    /// </summary>
    public static void RunUrgently(Action job, int priority)
    {
        var thread = new Thread(() =>
        {
            _ = Enter(new RealTimeSettings { Priority = priority });
            job();
        });
        thread.Start();
        thread.Join();
    }

    /// <summary>
    /// Locks the process's pages as they are touched. Under a limit it does nothing, since allocations would fail at the limit.
    /// </summary>
    public static bool LockMemory()
    {
        Span<nuint> limit = stackalloc nuint[2];
        return OperatingSystem.IsLinux()
            && (Environment.IsPrivilegedProcess || (getrlimit(MemoryLockLimit, limit) == 0 && limit[0] == nuint.MaxValue))
            && mlockall(LockCurrent | LockFuture | LockOnFault) == 0;
    }

    private static string NoSuchCpu(int cpu) => $"The scan cannot be kept on processor {cpu}. Check \"cpu\" under \"real-time\".";

    private static bool PinOnLinux(int cpu)
    {
        Span<ulong> mask = stackalloc ulong[16];
        mask[cpu / 64 % mask.Length] = 1UL << cpu;
        return sched_setaffinity(0, (nuint)mask.Length * sizeof(ulong), mask) == 0;
    }

    /// <summary>Windows keeps its processors in groups of at most 64, and a mask counts within one group.</summary>
    private static bool PinOnWindows(int cpu)
    {
        for (ushort group = 0; OperatingSystem.IsWindows() && group < GetActiveProcessorGroupCount(); group++)
        {
            var size = (int)GetActiveProcessorCount(group);
            if (cpu < size)
            {
                return SetThreadGroupAffinity(GetCurrentThread(), new GroupAffinity((nuint)1 << cpu, group), 0) != 0;
            }

            cpu -= size;
        }

        return false;
    }

    [LibraryImport("libc")]
    private static partial int sched_setscheduler(int thread, int policy, in int priority);

    [LibraryImport("libc")]
    private static partial int sched_setaffinity(int thread, nuint size, ReadOnlySpan<ulong> mask);

    [LibraryImport("libc")]
    private static partial int prctl(int option, nuint value, nuint unused3, nuint unused4, nuint unused5);

    [LibraryImport("libc")]
    private static partial int getrlimit(int resource, Span<nuint> limit);

    [LibraryImport("libc")]
    private static partial int mlockall(int flags);

    [LibraryImport("kernel32")]
    private static partial nint GetCurrentThread();

    [LibraryImport("kernel32")]
    private static partial ushort GetActiveProcessorGroupCount();

    [LibraryImport("kernel32")]
    private static partial uint GetActiveProcessorCount(ushort group);

    [LibraryImport("kernel32")]
    private static partial int SetThreadGroupAffinity(nint thread, in GroupAffinity affinity, nint previous);

    /// <summary>GROUP_AFFINITY, whose three reserved words must be zero.</summary>
    private readonly record struct GroupAffinity(
        nuint Mask, ushort Group, ushort Reserved1 = 0, ushort Reserved2 = 0, ushort Reserved3 = 0);
}
