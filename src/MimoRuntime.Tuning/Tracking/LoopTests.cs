using System.Numerics;
using MimoRuntime.Blocks.Experiments.Tracking;
using MimoRuntime.Design.Methods.PiLead;
using MimoRuntime.Models;

namespace MimoRuntime.Tuning.Tracking;

/// <summary>Relay tests on the decoupled plant, and what they have shown of it so far. Times are in seconds.</summary>
internal sealed class LoopTests
{
    // A test ends if no cycle does in this many expected periods, or if it takes this many in all.
    private const double StalledPeriods = 8, MostPeriods = 2.5 * TrackingLaw.MostCycles;

    // The least swing of a measurement, in standard deviations of its noise.
    private const double LeastSwing = 2;

    private readonly TestRig rig;
    private readonly DecoupledPlant plant;
    private readonly double[] mostMoves;
    private readonly WatchedSignal[] signals;
    private readonly Channel[] modelled;
    private readonly List<(double Frequency, Complex Response)>[] measured;

    public LoopTests(TestRig rig, DecoupledPlant plant, RelayModel model)
    {
        (this.rig, this.plant, mostMoves, signals) = (rig, plant, model.MostMoves, [.. model.Signals]);
        Channels = modelled = [.. signals.Select((_, k) => plant.Channel(k))];
        measured = [.. signals.Select(_ => new List<(double, Complex)>())];

        // Where the oscillation would drown in noise, more dead time makes it slower and larger.
        var swings = Relays([.. signals.Select(_ => Channel.Unity)], Tracked.Nothing).Select(relay => relay.Amplitude / relay.Signal.Noise);
        Channels =
            modelled = [.. swings.Select((swing, k) => plant.Channel(k, Math.Clamp(swing / LeastSwing, 3, PiLeadSteps.MostUltimateGain)))];
    }

    /// <summary>Per loop, the model bent through every measurement so far.</summary>
    public IReadOnlyList<Channel> Channels { get; private set; }

    /// <summary>
    /// Runs relays on all loops under these controllers until the tracking law has settled. A relay's harmonics and hysteresis move its
    /// cycle off the crossing; the Fourier integrals still give the exact response where it is, and the model carries that to the crossing.
    /// </summary>
    /// <returns>Per loop, the controller with the tracked integral gain, and its margins by this test alone.</returns>
    /// <exception cref="JobFailedException">It does not settle; the message names the stage.</exception>
    public (PiLeadLoop Controller, ChannelMargins Margins)[] Run(
        string stage, IReadOnlyList<PiLeadLoop> loops, Tracked tracked, double gainMargin = 1)
    {
        var relays = Relays(loops, tracked);
        rig.Run(new TrackingPlan(plant.Decoupler, mostMoves, relays, tracked, gainMargin, plant.PerChannel));
        var findings = Await(stage, TimeSpan.FromSeconds(relays.Max(relay => relay.Period)));
        var results = new (PiLeadLoop, ChannelMargins)[loops.Count];
        foreach (var (k, found) in findings.Index())
        {
            var controller = tracked == Tracked.IntegralGain ? loops[k] with { Ki = found.Tracked } : loops[k];
            results[k] = (controller, modelled[k].Through([(found.Frequency, found.Response)]).Margins(controller));
            measured[k].Add((found.Frequency, found.Response));
            var drifted = Math.Clamp(found.Offset, -0.1 * signals[k].Room, 0.1 * signals[k].Room);
            signals[k] = RestingPlant.Watch(rig.Plant.Measurements[k], signals[k].Centre + drifted, signals[k].Noise);
        }

        Channels = [.. modelled.Zip(measured, (channel, points) => channel.Through(points))];
        return results;
    }

    private IReadOnlyList<LoopFindings> Await(string stage, TimeSpan period)
    {
        // A live plant has run on while the relays were designed, and only a wait brings the rig's clock up to date.
        rig.Wait(period / 8);
        var start = rig.Elapsed;
        var lastCycle = start;
        for (var cycles = 0; ; rig.Wait(period / 8))
        {
            var findings = TrackingFindings.Read(rig.Findings);
            (lastCycle, cycles) = (findings.Cycles == cycles ? lastCycle : rig.Elapsed, findings.Cycles);
            var failure = findings.Outcome switch
            {
                TrackingOutcome.Settled => null,
                TrackingOutcome.OnBound => "the search for the gain reached its bound, so the plant is far from its model",
                TrackingOutcome.NoRoom => "even small relays drove a measurement or an actuator to its limit",
                _ when rig.Elapsed - lastCycle > StalledPeriods * period => "the oscillation stopped",
                TrackingOutcome.Running when rig.Elapsed - start < MostPeriods * period => null,
                _ => "the oscillation never became steady",
            };
            if (failure is not null)
            {
                throw new JobFailedException(
                    $"In {stage}, {failure}. "
                    + "Look for a changing load or a sticking valve, allow larger test steps, or use \"--method quick\".");
            }

            if (findings.Outcome == TrackingOutcome.Settled)
            {
                return findings.Loops;
            }
        }
    }

    private LoopRelayPlan[] Relays(IReadOnlyList<PiLeadLoop> loops, Tracked tracked)
    {
        var expected = loops.Select((loop, k) => Channels[k].Margins(loop)).ToArray();
        var delays = plant.PerLoop(group => group.Average(k => double.DegreesToRadians(expected[k].Phase) / expected[k].GainCrossover));
        var relays = loops.Select((loop, k) =>
        {
            var frequency = tracked == Tracked.Delay ? expected[k].GainCrossover : expected[k].PhaseCrossover;
            return frequency > 0 && (tracked != Tracked.Delay || delays[k] > 0)
                ? new LoopRelayPlan(signals[k], loop, 1, 2 * Math.PI / frequency)
                {
                    Lead = GentleLead(loop, k),
                    Padding = Channels[k].Padding,
                    Delay = tracked == Tracked.Delay ? delays[k] : 0,
                    Slope = expected[k].Slope,
                }
                : throw new JobFailedException(
                    $"The measured loop of {plant.Model.Outputs[k]} has no margin to test. Ask for a larger gain margin.");
        }).ToArray();
        var amplitudes = RelayAmplitudes.For(plant.Model.Matrix, plant.Decoupler, relays, mostMoves);
        return [.. relays.Select((relay, k) => AgainstNoise(relay with { Amplitude = amplitudes[k] }, Channels[k]))];
    }

    /// <summary>
    /// A decoupler with no lag of its own would pass the lead's whole kick, a hundred times the relay's step, to the actuator.
    /// </summary>
    private TransferFunction GentleLead(PiLeadLoop loop, int column)
    {
        var kicks = Enumerable.Range(0, plant.Size).SelectMany(j => plant.Decoupler[j, column].Terms)
            .Any(term => term.RelativeDegree == 0 || term.Poles().Sum(pole => 1 / pole.Magnitude) < loop.Lead / 4);
        return new(new Term(1, [new Polynomial(1, loop.Lead)], [new Polynomial(1, kicks ? loop.Lead / 3 : loop.Lag)]));
    }

    /// <summary>
    /// Filters as little as brings three deviations of noise down to a tenth of the swing, and sets the hysteresis there.
    /// </summary>
    private LoopRelayPlan AgainstNoise(LoopRelayPlan relay, Channel channel)
    {
        var s = new Complex(0, 2 * Math.PI / relay.Period);
        var swing = 4 / Math.PI * relay.Amplitude * (channel.At(s.Imaginary) * relay.Lead.Evaluate(s)).Magnitude;
        var (scan, noise) = (rig.Plant.Scan.TotalSeconds, 3 * relay.Signal.Noise);
        var filter = Math.Clamp(scan / 2 * (Math.Pow(noise / (0.1 * swing), 2) - 1), 0, relay.Period / 30);
        var hysteresis = Math.Max(0.005 * swing, noise * Math.Sqrt(scan / (2 * filter + scan)));

        // Both delay the relay, so law 18 has that much less to add.
        var lateness = filter + hysteresis / swing / s.Imaginary;
        return relay with { Filter = filter, Hysteresis = hysteresis, Delay = Math.Max(relay.Delay / 2, relay.Delay - lateness) };
    }
}
