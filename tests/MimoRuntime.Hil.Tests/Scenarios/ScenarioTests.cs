using MimoRuntime.Models;

namespace MimoRuntime.Hil.Tests;

public class ScenarioTests
{
    [Theory]
    [InlineData("timeline: [{ do: stiktion, target: column.steam }]", "Did you mean \"stiction\"?")]
    [InlineData("timeline: [{ do: load, target: column.steam }]", "needs \"value\"")]
    [InlineData("timeline: [{ do: noise, target: column.xD, value: -1 }]", "0 or more")]
    [InlineData("timeline: [{ do: freeze, target: column.xD, value: 1 }]", "means nothing")]
    [InlineData("timeline: [{ do: freeze, target: column.steam }]", "there is no measurement \"column.steam\"")]
    [InlineData("timeline: [{ do: busy, target: rakc }]", "Did you mean \"rack\"?")]
    [InlineData("timeline: [{ do: busy, target: rack, every: 1 s }]", "must end before")]
    [InlineData("timeline: [{ do: trip, target: column }]", "no interlock")]
    [InlineData("timeline: [{ at: 2 h, do: busy, target: rack }]\nuntil: 1 h", "after the scenario's")]
    [InlineData("truth: { colum: models/boiler.yaml }", "Did you mean \"column\"?")]
    [InlineData("expect: [{ target: column.xD, between: [1, 2] }]", "need an end")]
    [InlineData("expect: [{ target: column.xD }]\nuntil: 1 h", "checks one thing")]
    [InlineData("expect: [{ target: column.xD, between: [1, 2], from: 2 h }]\nuntil: 1 h", "ends before it begins")]
    [InlineData("expect: [{ heartbeat-within: 1 s }]\nuntil: 1 h", "no heartbeat")]
    public void A_mistake_is_refused_before_the_run_with_its_line_and_cause(string lines, string cause)
    {
        var message = Assert.Throws<BadInputException>(() => new Judge(Bench.Column(lines), engine: null)).Message;

        Assert.Contains("s.yaml:2: ", message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("between: [95, 97], until: 9 s", 20, null)]
    [InlineData("between: [95, 97], until: 10 s", 20, "at 10 s it was 98")]
    [InlineData("moves-at-most: 1, from: 10 s", 20, null)]
    [InlineData("moves-at-most: 1, from: 9 s", 20, "from 96 to 98")]
    [InlineData("between: [95, 97], from: 10.2 s, until: 10.4 s", 20, "it was 98")]
    [InlineData("between: [90, 99]", 19, "ended before")]
    public void An_expectation_passes_only_if_it_held_for_all_of_its_time(string check, int seconds, string? failure)
    {
        var simulator = Bench.Column(
            $"until: 20 s\ntimeline: [{{ at: 10 s, do: load, target: column.xD, value: 2 }}]\nexpect: [{{ target: column.xD, {check} }}]");
        var judge = new Judge(simulator, engine: null);

        for (var step = 0; step <= seconds; step++)
        {
            simulator.AdvanceTo(step);
            judge.Observe();
        }

        var verdict = Assert.Single(judge.Verdicts());
        Assert.Equal(failure is null, verdict.Passed);
        Assert.Contains(failure ?? "", verdict.Failure ?? "");
    }
}
