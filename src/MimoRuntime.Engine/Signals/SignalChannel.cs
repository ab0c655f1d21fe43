using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>One entry under <c>signals</c>: its value, and its output if it has one. Scan thread only.</summary>
internal sealed class SignalChannel : ScanStep
{
    // A lost frame or two must not stop a motor.
    private const double ScansOfHold = 2;

    private readonly ValueSource source;
    private readonly WiredOutput? output;
    private readonly Alarm? failedAlarm;
    private readonly double holdFor;
    private readonly AlarmList alarms;
    private double badFor;

    public SignalChannel(ScanContext context, SignalSettings settings)
    {
        Settings = settings;
        var part = context.Strategy.PartOf(settings.Name);
        Group = context.GroupOf(part);
        alarms = new AlarmList(context.Notices, plant: null);
        source = settings.Initial is { } initial
            ? ValueSource.Operator(initial, context.ScanSeconds)
            : context.SourceOf(settings.Name, TagRole.Measurement, settings.Value, part);
        Input = new InputChannel(settings, source, context.Signals[settings.Name], alarms, context.ScanSeconds);
        holdFor = settings.HoldFor?.TotalSeconds ?? ScansOfHold * context.ScanSeconds;
        if (settings.Output is not null)
        {
            output = new WiredOutput(context, settings.Name);
            failedAlarm = alarms.Add(settings.Name, AlarmKind.OutputFailed, "");
        }
    }

    public SignalSettings Settings { get; }

    public InputChannel Input { get; }

    public ScanGroup Group { get; }

    public IReadOnlyList<Alarm> Alarms => alarms;

    /// <summary>What is sent to its output; NaN if it has none, or nothing has been sent yet.</summary>
    public double Written => output?.Sent ?? double.NaN;

    public bool Failed => output?.Failed == true;

    /// <summary>Only for a signal that has an <c>initial</c> value.</summary>
    public double OperatorsValue
    {
        get => source.OperatorsValue;
        set => source.OperatorsValue = value;
    }

    public override void Compute(double elapsed)
    {
        Input.Compute(elapsed);
        if (output is null)
        {
            return;
        }

        failedAlarm!.Set(output.Failed, output.Trouble);

        // Until its inputs have arrived after a start, the output stays as the device has it.
        badFor = Input.Quality == Quality.Bad && Input.WasLost ? badFor + elapsed : 0;
        if (Input.Quality != Quality.Bad)
        {
            output.Send(Settings.Range.Clamp(Input.Value));
        }
        else if (badFor > holdFor && Settings.Safe is { } safe)
        {
            output.Send(safe);
        }
    }

    public void Stop() => output?.Stop();

    public void Transfer(StateVisitor state)
    {
        if (!state.Takes(Freshness.Undated) || !state.Enter(Settings.Name, Settings.Unit))
        {
            return;
        }

        if (Settings.Initial is not null)
        {
            state.Keep("set", ref source.OperatorsValue);
            if (state.IsLoading)
            {
                OperatorsValue = Settings.Range.Clamp(OperatorsValue);
            }
        }

        Input.Transfer(state);
        if (state.Takes(Freshness.Unbroken))
        {
            state.Keep("badFor", ref badFor);
        }

        state.Leave();
    }
}
