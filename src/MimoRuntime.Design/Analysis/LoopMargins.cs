namespace MimoRuntime.Design;

/// <summary>The margin at one frequency where a loop crosses the negative real axis or the unit circle.</summary>
/// <param name="Frequency">In radians per time unit of the model.</param>
/// <param name="Margin">The factor on the gain, or the lag in degrees from −180 to 180, that puts this point on −1.</param>
public sealed record Crossing(double Frequency, double Margin);

/// <summary>
/// The margins of one loop, broken at its measurement with the other loops closed. A margin with no crossing is infinite.
/// </summary>
/// <param name="Gain">
/// The least factor above one that makes a stable system unstable. For an unstable one, the nearest factor below one, if any.
/// </param>
/// <param name="Phase">
/// The least change of phase, in degrees, that puts a crossing on −1. Only an unstable system's can be negative.
/// </param>
/// <param name="Delay">The least added dead time that does so, in the model's time unit; zero for an unstable system.</param>
/// <param name="GainReduction">The largest factor below one that makes a conditionally stable system unstable; otherwise zero.</param>
/// <param name="PhaseCrossings">The gain margin at each crossing of the negative real axis, until none that follows can be smaller.</param>
/// <param name="GainCrossings">The phase margin at each crossing of the unit circle.</param>
public sealed record LoopMargins(
    double Gain,
    double Phase,
    double Delay,
    double GainReduction,
    IReadOnlyList<Crossing> PhaseCrossings,
    IReadOnlyList<Crossing> GainCrossings);
