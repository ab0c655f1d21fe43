namespace MimoRuntime.Engine;

/// <summary>What to change on a PC that wakes late, most effective first. It names only what it finds to be so.</summary>
/// <param name="read">Gives a system file's text, or "" if it cannot be read.</param>
internal sealed class LatencyAdvice(Func<string, string> read)
{
    // A PC that holds this scan is as good as a process plant needs.
    private const double GoodScanMs = 2;

    private const string Processor = "/sys/devices/system/cpu/";

    public static LatencyAdvice ForThisPc { get; } = new(path =>
    {
        try
        {
            return File.ReadAllText(path).Trim();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    });

    public IReadOnlyList<string> For(LatencyResult result)
    {
        string[] refusal = result.Refusal is null ? [] : [result.Refusal];
        return result.ShortestScanMs <= GoodScanMs ? refusal : [.. refusal, .. read("/proc/version") == "" ? Elsewhere() : OnLinux()];
    }

    private static string[] Elsewhere() =>
        ["Choose the power plan for highest performance, and stop updates, indexing and virus scans while the plant runs. Linux holds "
            + "shorter scans."];

    private IEnumerable<string> OnLinux()
    {
        if (read("/proc/cpuinfo").Contains(" hypervisor", StringComparison.Ordinal))
        {
            yield return "This is a virtual machine, whose host can pause it at any time. Give it processors of its own, or use a real PC.";
        }

        if (!read("/proc/version").Contains("PREEMPT_RT", StringComparison.Ordinal))
        {
            yield return "Boot a real-time kernel (on Debian: linux-image-rt-amd64), which shortens the worst delays most.";
        }

        if (read(Processor + "cpu0/cpufreq/scaling_governor") is not ("" or "performance") and var governor)
        {
            yield return $"Change the processor's frequency governor from \"{governor}\" to \"performance\".";
        }

        if (read(Processor + "cpuidle/current_driver") is not ("" or "none") && read(ProcessorWakefulness.Device) == "")
        {
            yield return $"Let the runtime's user write {ProcessorWakefulness.Device}, so that it can keep the processors out of deep "
                + "sleep.";
        }

        yield return read(Processor + "isolated") is not "" and var isolated
            ? $"Keep the scan on an isolated processor ({isolated}): \"cpu\" under \"real-time\" in the configuration, and --cpu here."
            : "Reserve a processor with the kernel option isolcpus, and name it as \"cpu\" under \"real-time\" in the configuration.";
    }
}
