using Xunit;

namespace MimoRuntime.Testing;

public static class Near
{
    /// <summary>Asserts that a value lies within a percentage of the expected one.</summary>
    public static void Percent(double expected, double actual, double percent) =>
        Assert.Equal(expected, actual, Math.Abs(expected) * percent / 100);
}
