namespace MimoRuntime.Blocks.Experiments.Quick;

/// <summary>Asymmetric relays on all actuators at once.</summary>
/// <param name="Relays">One per actuator.</param>
/// <param name="Watches">One per measurement.</param>
/// <param name="Seed">Of the variation in the relays' timing; the same seed gives the same test.</param>
internal sealed record RelayBankPlan(IReadOnlyList<RelayPlan> Relays, IReadOnlyList<MeasurementWatch> Watches, int Seed) : ExperimentPlan
{
    public override IExperiment Build(int loops, double scanSeconds) => new RelayBank(this, scanSeconds);
}

/// <param name="Up">The move in one state; not negative.</param>
/// <param name="Down">The move in the other; not positive.</param>
/// <param name="DwellSeconds">The usual time in one state.</param>
/// <param name="Measurement">The measurement that it switches on.</param>
/// <param name="Hysteresis">How far from rest that measurement must be driven.</param>
/// <param name="Signs">
/// Per measurement, the sign of this actuator's gain; zero while it is not known, and the relay goes by time alone.
/// </param>
internal sealed record RelayPlan(double Up, double Down, double DwellSeconds, int Measurement, double Hysteresis, IReadOnlyList<int> Signs);

/// <param name="Rest">The value before the test.</param>
/// <param name="GuardLow">Below this, no actuator may go on pushing the measurement down.</param>
/// <param name="GuardHigh">Above this, none may go on pushing it up.</param>
internal sealed record MeasurementWatch(double Rest, double GuardLow, double GuardHigh);
