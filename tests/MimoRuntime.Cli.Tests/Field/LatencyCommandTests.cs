namespace MimoRuntime.Cli.Tests.Field;

public class LatencyCommandTests
{
    [Fact]
    public void It_prints_a_histogram_and_a_scan_period_that_leaves_room_for_the_worst_wake_up()
    {
        var json = Mimo.Run("latency", "--duration", "100ms", "--json").Json;

        Assert.InRange(json.GetProperty("count").GetInt64(), 1, 100);
        Assert.True(
            1000 * json.GetProperty("shortestScanMs").GetDouble() >= 4 * json.GetProperty("latenessUs").GetProperty("max").GetDouble());
        Assert.Matches(@"(?s)\d+ +#+.*This PC can hold a scan of \d+ ms", Mimo.Run("latency", "--duration", "0.1").Out);
    }

    [Theory]
    [InlineData("--duration", "soon")]
    [InlineData("--duration", "0s")]
    [InlineData("--cpu", "-1")]
    public void A_wrong_option_is_named(string option, string value)
    {
        var result = Mimo.Run("latency", option, value);

        Assert.Equal(2, result.Status);
        Assert.StartsWith(option + ": ", result.Error);
    }
}
