namespace MimoRuntime.Engine;

/// <summary>Keeps Linux's processors out of their deep sleep states, from which waking takes up to some hundreds of microseconds.</summary>
internal static class ProcessorWakefulness
{
    public const string Device = "/dev/cpu_dma_latency";

    // It costs power and heat, which buys nothing at a longer scan.
    private static readonly TimeSpan LongestScan = TimeSpan.FromMilliseconds(5);

    /// <summary>
    /// The request lasts until the result is disposed. Null if the scan is too long to need it, or the system does not allow it.
    /// </summary>
    public static IDisposable? Request(TimeSpan scan)
    {
        FileStream? request = null;
        try
        {
            if (scan <= LongestScan && OperatingSystem.IsLinux())
            {
                // The kernel's PM QoS interface: the longest wake-up that we accept, in microseconds.
                request = new FileStream(Device, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
                request.Write(BitConverter.GetBytes(0));
            }

            return request;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            request?.Dispose();
            return null;
        }
    }
}
