using MimoRuntime.Design.Identification;

namespace MimoRuntime.Design.Tests;

/// <summary>A few of the logs that the benchmark <c>identify/honesty</c> fits by the hundred.</summary>
public class HonestyTests
{
    [Fact]
    public void On_short_logs_of_a_nonlinear_board_a_gain_is_right_or_flagged_and_nothing_oscillates()
    {
        var verdicts = Enumerable.Range(1000, 4).SelectMany(seed => Fitted(HeaterBoard.Log(seed))).ToArray();

        RequireHonest(verdicts, leastFixed: 4);
        Assert.DoesNotContain(verdicts, verdict => verdict.ReportsOscillation);
    }

    [Fact]
    public void Under_coloured_noise_a_gain_is_right_or_flagged_and_no_oscillation_is_made_up()
    {
        var verdicts = Enumerable.Range(1000, 6).SelectMany(seed => Fitted(RandomLogs.InManual(seed))).ToArray();

        RequireHonest(verdicts, leastFixed: 5);
        Assert.DoesNotContain(verdicts, verdict => verdict.ReportsOscillation && !verdict.Oscillates);
    }

    [Fact]
    public void One_step_gives_the_gain_and_tells_an_oscillation_from_a_chain_of_lags()
    {
        var verdicts = Enumerable.Range(0, 25).SelectMany(seed => Fitted(RandomLogs.OneStep(seed))).ToArray();

        RequireHonest(verdicts, leastFixed: 22);
        Assert.All(verdicts, verdict => Assert.InRange(verdict.Error, -0.03, 0.03));
        Assert.All(verdicts, verdict => Assert.Equal(verdict.Oscillates, verdict.ReportsOscillation));
        Assert.Contains(verdicts, verdict => verdict.Oscillates);
    }

    /// <summary>docs/identification.md says where the logs come from.</summary>
    [SkippableTheory]
    [InlineData("tclab_prbs.csv", false)]
    [InlineData("tclab_random_3s_a.txt", true)]
    public void Half_a_log_of_a_real_board_predicts_the_rest_as_well_as_one_lag_per_element_does(string name, bool switchedOn)
    {
        var logs = Environment.GetEnvironmentVariable("MIMO_TCLAB_LOGS");
        Skip.If(logs is null, "MIMO_TCLAB_LOGS does not name a folder with the measured logs.");

        var log = TrialLog.OfBoard(Path.Combine(logs, name));

        Assert.All(SecondHalf.Of(log, switchedOn), errors => Assert.InRange(errors.Chosen, 0, 1.1 * errors.OneLag));

        // A heater cannot cool.
        Assert.All(Identifier.Fit(log).Elements, element => Assert.True(element.Gain.Value > 0 || !element.GainIsFixed));
    }

    /// <summary>The inputs move in all of these logs, so none may be refused.</summary>
    private static Verdict[] Fitted(TrialLog log)
    {
        var verdicts = Verdict.Of(log);
        Assert.NotEmpty(verdicts);
        return verdicts;
    }

    private static void RequireHonest(Verdict[] verdicts, int leastFixed)
    {
        var trusted = Array.FindAll(verdicts, verdict => verdict.Element.GainIsFixed);
        Assert.InRange(trusted.Length, leastFixed, verdicts.Length);
        Assert.DoesNotContain(trusted, verdict => verdict.HasWrongSign);

        // The promise is for 95 % of the gains, so a sample of this size may hold one miss.
        Assert.InRange(trusted.Count(verdict => !verdict.IsCovered), 0, 1);
    }
}
