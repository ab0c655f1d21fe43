using System.Numerics;
using MimoRuntime.Blocks.Experiments;
using MimoRuntime.Blocks.Experiments.Tracking;
using MimoRuntime.Models;

namespace MimoRuntime.Blocks.Tests.Experiments.Tracking;

/// <summary>Wood-Berry's minutes stand for seconds here.</summary>
public class TrackingBlockTests
{
    private const double Scan = 0.02;

    private static readonly WatchedSignal Signal = new(0, 1.5, 0);

    [Theory]
    [InlineData(100)]
    [InlineData(12_345)]
    public void The_Fourier_integrals_give_gain_and_phase_whatever_the_length_and_the_offsets(int scans)
    {
        var fourier = new CycleFourier();
        for (var k = 0; k < scans; k++)
        {
            var angle = 2 * Math.PI * k / scans;
            fourier.Add(1 + Math.Sin(angle) + Math.Sin(3 * angle) / 3, 5 + 0.3 * Math.Sin(angle - 2));
        }

        var (response, offset) = fourier.Close();
        Assert.InRange((response - Complex.FromPolarCoordinates(0.3, -2)).Magnitude, 0, 1e-4);
        Assert.Equal(4, offset, 1e-9);
    }

    [Fact]
    public void A_spike_is_ignored_and_a_step_is_believed_on_its_third_scan()
    {
        var gate = new SpikeGate(Signal);
        Assert.Equal([0, 0, 0.01, 0.01, 0.01, 1, 1], new[] { 0, 1, 0.01, 1, 1, 1, 1 }.Select(gate.Step));
    }

    [Fact]
    public void The_probe_finds_the_measurement_that_answers_most_and_its_sign()
    {
        var probe = new SignProbePlan(1, 0.08, [Signal, Signal with { Room = 3 }], [1e-4, 1e-4], 0).Build(2, 0.1);
        Run(probe, 0.1);
        var found = ProbeFindings.Read(probe.Report.ToArray());
        Assert.Equal((0, true), (found.Leader, found.Levelled));
        Assert.InRange(found.Response / (-18.9 * found.Move), 0.85, 1);
    }

    [Fact]
    public void A_biased_relay_with_the_wrong_sign_gives_up_before_the_limit()
    {
        var relay = new BiasedRelayPlan(0, 0, 0.2, -0.5, 0, [Signal, Signal]).Build(2, Scan);
        Assert.InRange(Run(relay).Measurement, WatchedSignal.GuardShare * Signal.Room, Signal.Room);
        Assert.Equal(0, relay.Report[0]);
    }

    [Fact]
    public void Relays_on_the_decoupled_column_oscillate_at_its_ultimate_point()
    {
        var found = Findings(Plan(new PiLeadLoop(1, 0), Tracked.Nothing, 1));
        Near.Percent(21.44, found.Period, 1);
        Near.Percent(9.0, 1 / found.Response.Magnitude, 1);
    }

    [Fact]
    public void Law_17_finds_the_integral_gain_from_the_papers_start_of_a_tenth_of_Kp()
    {
        var found = Findings(Plan(new PiLeadLoop(3.013, 0.3013), Tracked.IntegralGain, 2.472));
        Near.Percent(0.172, found.Tracked, 10);
        Near.Percent(2.472, 1 / (found.Response * (3.013 + found.Tracked / new Complex(0, found.Frequency))).Magnitude, 4);
    }

    [Fact]
    public void Law_18_finds_the_gain_crossover_and_the_phase_margin()
    {
        var found = Findings(Plan(new PiLeadLoop(3.013, 0.172), Tracked.Delay, 1));
        Near.Percent(0.1223, found.Frequency, 1.5);

        // The paper's 360·Td/T carries the error of the harmonics; the phase of the Fourier integrals does not.
        Assert.Equal(37.26, double.RadiansToDegrees((-found.Response * (3.013 + 0.172 / new Complex(0, found.Frequency))).Phase), 1.0);
    }

    [Fact]
    public void A_law_that_rests_on_its_bound_has_not_settled()
    {
        var test = Plan(new PiLeadLoop(3, 0.1), Tracked.IntegralGain, 6).Build(2, Scan);
        Run(test);
        Assert.Equal(TrackingOutcome.OnBound, TrackingFindings.Read(test.Report.ToArray()).Outcome);
    }

    [Fact]
    public void Relays_that_are_too_strong_are_turned_down_and_never_pass_the_test_step()
    {
        var test = (Plan(new PiLeadLoop(1, 0), Tracked.Nothing, 1) with { MostMoves = [0.01, 0.01] }).Build(2, Scan);
        Assert.Equal(0.01, Run(test).Move, 1e-12);
        Near.Percent(9.0, 1 / TrackingFindings.Read(test.Report.ToArray()).Loops[0].Response.Magnitude, 2);
    }

    [Fact]
    public void No_relay_test_allocates()
    {
        ExperimentPlan[] plans =
        [
            new ReturnToRestPlan(),
            new SignProbePlan(0, 0.2, [Signal, Signal], [1e-4, 1e-4], 0),
            new BiasedRelayPlan(0, 0, 0.05, 0.5, 0.1, [Signal, Signal]),
            Plan(new PiLeadLoop(3, 0.17), Tracked.IntegralGain, 2.5),
            Plan(new PiLeadLoop(3, 0.17), Tracked.Delay, 1) with { PerChannel = true, MostMoves = [0.05, 0.05] },
        ];
        foreach (var plan in plans)
        {
            // The first run loads types and runs their initialisers.
            Run(plan.Build(2, Scan), mostScans: 50_000);
            Assert.Equal(0, Run(plan.Build(2, Scan), mostScans: 50_000).Allocated);
        }
    }

    private static TrackingPlan Plan(PiLeadLoop controller, Tracked tracked, double gainMargin)
    {
        var loop = new LoopRelayPlan(Signal, controller, 0.5, 21) { Delay = tracked == Tracked.Delay ? 3 : 0, Slope = 1 };
        return new TrackingPlan(Plants.TsayController.Decoupler, [1, 1], [loop, loop], tracked, gainMargin, PerChannel: false);
    }

    private static LoopFindings Findings(TrackingPlan plan)
    {
        var test = plan.Build(2, Scan);
        Run(test);
        var findings = TrackingFindings.Read(test.Report.ToArray());
        Assert.Equal(TrackingOutcome.Settled, findings.Outcome);
        return findings.Loops[0];
    }

    /// <summary>Steps an experiment on the column until it is done, and returns the peaks of xD and of the moves.</summary>
    private static (double Measurement, double Move, long Allocated) Run(
        IExperiment experiment, double scan = Scan, int mostScans = 200_000)
    {
        var plant = new MatrixBlock(Plants.WoodBerry.Matrix, scan, Hold.Constant);
        double[] measurements = new double[2], moves = new double[2];
        var (measurement, move, before) = (0.0, 0.0, GC.GetAllocatedBytesForCurrentThread());
        for (var (k, after) = (0, 0); k < mostScans && after < 500; k++)
        {
            plant.Step(moves, measurements);
            experiment.Step(measurements, moves);
            (measurement, move) =
                (Math.Max(measurement, Math.Abs(measurements[0])), Math.Max(move, Math.Max(Math.Abs(moves[0]), Math.Abs(moves[1]))));
            after += experiment.Done ? 1 : 0;
        }

        return (measurement, move, GC.GetAllocatedBytesForCurrentThread() - before);
    }
}
