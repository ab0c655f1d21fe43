using System.Diagnostics;
using Xunit;

namespace MimoRuntime.Testing;

/// <summary>Waits for another thread or process. The deadline only ends a failing test; it measures nothing.</summary>
public static class Eventually
{
    public static void True(Func<bool> condition, string what)
    {
        var clock = Stopwatch.StartNew();
        while (!condition())
        {
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(2), $"Never happened: {what}.");
            Thread.Sleep(10);
        }
    }
}
