using System.Runtime.CompilerServices;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>
/// Judges what an actuator reads back after a restart against where the retained state left it. Some couplers answer a read of their
/// outputs with their inputs, and that must not be copied to a valve. Scan thread only.
/// </summary>
internal sealed class StartPosition(ActuatorSettings settings)
{
    // Shares of the range: rounding on the wire, the wander of an actuator at rest, and a distance that no such actuator covers unseen.
    private const double Rounding = 0.0005, Wander = 0.02, Contradiction = 0.1;

    // The state is saved every five seconds, so an actuator that has rested for that long is likely to be found where it was saved.
    private const double SecondsToSettle = 5;

    private readonly double span = settings.Range.Span;

    // Under another scaling the same valve reads back as another value, which is then the right one.
    private readonly string scaling = string.Join("; ", settings.Paths().Select(
        path => $"{path.Range.Low} to {path.Range.High} as {path.Io?.Raw?.Low} to {path.Io?.Raw?.High} {path.Map}"));

    private double anchor = double.NaN;
    private double secondsUntilSettled;
    private bool wasRetained;
    private bool wasSettled;

    /// <summary>Whether the retained value is known to be the last one that was sent.</summary>
    public bool IsCertain { get; private set; }

    public void Unsettle() => secondsUntilSettled = SecondsToSettle;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Follow(double value, double elapsed)
    {
        if (Math.Abs(value - anchor) <= Wander * span)
        {
            secondsUntilSettled -= secondsUntilSettled > 0 ? elapsed : 0;
            return;
        }

        secondsUntilSettled = double.IsNaN(anchor) ? secondsUntilSettled : SecondsToSettle;
        anchor = value;
    }

    /// <summary>A device's watchdog may have written the safe value, and a device that has restarted holds zero.</summary>
    public bool Contradicts(double position, double retained) =>
        wasSettled && Math.Abs(position - retained) > Contradiction * span
        && !IsNear(position, settings.Safe ?? double.NaN) && !IsNear(position, settings.Range.Low) && !IsNear(position, 0);

    public bool HasMoved(double position, double retained) => !double.IsNaN(position) && !(wasRetained && IsNear(position, retained));

    public void Transfer(StateVisitor state)
    {
        var isSettled = !state.IsLoading && !double.IsNaN(anchor) && secondsUntilSettled <= 0;
        var isScaledAlike = state.Enter("start", scaling);
        if (isScaledAlike)
        {
            state.Keep("settled", ref isSettled);
            state.Leave();
        }

        if (state.IsLoading)
        {
            wasRetained = isScaledAlike && state.Takes(Freshness.Recent);
            wasSettled = wasRetained && isSettled;
            IsCertain = state.AgeSeconds == 0;
        }
    }

    private bool IsNear(double position, double value) => Math.Abs(position - value) <= Rounding * span;
}
