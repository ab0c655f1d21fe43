using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>One tag, or the several of a split range, each perhaps behind a curve or a pulse.</summary>
internal sealed class TagDestination : Destination
{
    // Coding a value for the wire rounds it by less than this share of its range.
    private const double Rounding = 0.001;

    private readonly Part[] parts;

    // The one tag that carries the actuator's value as it is, in the actuator's own range. Most actuators have such a tag.
    private readonly WiredOutput? plain;
    private bool hasNews;
    private string trouble = "";

    public TagDestination(ScanContext context, string plant, ActuatorSettings settings)
    {
        parts = [.. settings.Paths().Select(path => new Part(
            path,
            new WiredOutput(context, $"{plant}.{path.Name}"),
            path.Pulse is { } pulse ? new PulseModulator(pulse, context.ScanSeconds, context.NextPulsePhase(pulse.Period)) : null))];
        plain = parts is [{ Path: { Map: null, Pulse: null } } only] ? only.Output : null;
    }

    public override string Trouble => trouble;

    public override double OnTheWire => plain?.OnTheWire ?? double.NaN;

    public override void Poll(double value, double elapsed, ref Feedback feedback)
    {
        if (hasNews || plain?.IsInOrder != true)
        {
            PollParts(value, elapsed, ref feedback);
        }
    }

    public override void Send(double value, double elapsed, bool isSafeValue)
    {
        if (plain is not null)
        {
            plain.Send(value);
        }
        else
        {
            SendParts(value, elapsed, isSafeValue);
        }
    }

    public override void Stop()
    {
        foreach (var part in parts)
        {
            part.Output.Stop();
        }
    }

    public override void Transfer(StateVisitor state)
    {
        foreach (var part in parts)
        {
            if (part.Pulse is not null && state.Takes(Freshness.Unbroken) && state.Enter(part.Path.Name))
            {
                part.Pulse.Transfer(state);
                state.Leave();
            }
        }
    }

    private void PollParts(double value, double elapsed, ref Feedback feedback)
    {
        var isAwaited = false;
        foreach (ref readonly var part in parts.AsSpan())
        {
            var output = part.Output;
            hasNews |= output.Poll(elapsed);
            isAwaited |= output.IsAwaited;
            feedback.ReadBackFailed |= output.GaveUp;
            feedback.Confirmed &= output.Confirmed || part.Pulse is not null;
            if (output.Failed)
            {
                feedback.Obstacle = HoldReason.OutputFailed;
                trouble = output.Trouble;
            }
        }

        if (isAwaited)
        {
            feedback.Obstacle = feedback.Obstacle == HoldReason.None ? HoldReason.Starting : feedback.Obstacle;
        }
        else if (hasNews)
        {
            hasNews = false;
            feedback.News = PositionNews.ReadBack;
            feedback.Position = Invert(value);
        }
    }

    private void SendParts(double value, double elapsed, bool isSafeValue)
    {
        foreach (ref readonly var part in parts.AsSpan())
        {
            var path = part.Path;
            var own = path.ValueFor(value);
            if (part.Pulse is { } pulse)
            {
                own = pulse.Step((own - path.Range.Low) / path.Range.Span, elapsed, isSafeValue) ? path.Range.High : path.Range.Low;
            }

            part.Output.Send(own);
        }
    }

    /// <summary>
    /// The actuator's value that explains the tags best. A part that rests at an end says little, and a pulse nothing, so the value that
    /// the actuator had is kept if it explains them as well. NaN if no tag can tell.
    /// </summary>
    private double Invert(double known)
    {
        var best = double.NaN;
        foreach (var part in parts)
        {
            if (part.Position is var position && !double.IsNaN(position))
            {
                var candidate = part.Path.Map?.InputFor(position) ?? position;
                best = double.IsNaN(best) || Misfit(candidate) < Misfit(best) ? candidate : best;
            }
        }

        return !double.IsNaN(best) && parts.Length > 1 && Misfit(known) <= Misfit(best) + Rounding ? known : best;
    }

    private double Misfit(double value)
    {
        var sum = 0.0;
        foreach (var part in parts)
        {
            sum += double.IsNaN(part.Position) ? 0 : Math.Abs(part.Position - part.Path.ValueFor(value)) / part.Path.Range.Span;
        }

        return sum;
    }

    private readonly record struct Part(OutputPath Path, WiredOutput Output, PulseModulator? Pulse)
    {
        /// <summary>NaN where the tag cannot tell. What lies outside its range by more than rounding was never ours.</summary>
        public double Position =>
            Pulse is null && Math.Abs(Output.Position - Path.Range.Clamp(Output.Position)) <= Rounding * Path.Range.Span
                ? Path.Range.Clamp(Output.Position)
                : double.NaN;
    }
}
