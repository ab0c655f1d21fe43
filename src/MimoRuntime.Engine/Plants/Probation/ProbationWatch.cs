using MimoRuntime.Blocks;
using MimoRuntime.Configuration;

namespace MimoRuntime.Engine;

/// <summary>Watches a plant's new controller for oscillation, divergence and a thrashing actuator. Scan thread only.</summary>
internal sealed class ProbationWatch
{
    // Where the caller states no bound, jitter of this share of the range is thrashing by any standard.
    private const double MostJitter = 0.05;

    // A loop may be out of control for this share of the probation before that counts against its controller.
    private const double Patience = 0.1;

    private readonly Loop[] loops;
    private readonly LoopProbation[] watches;
    private readonly double periodSeconds;
    private readonly int stateLength;
    private LoopSet watched;
    private ProbationFault verdict;
    private double duration;
    private double secondsLeft;

    public ProbationWatch(Loop[] loops, double periodSeconds)
    {
        this.loops = loops;
        this.periodSeconds = periodSeconds;
        watches = [.. loops.Select(loop => new LoopProbation(loop))];
        var counter = StateCursor.Counting();
        Transfer(ref counter);
        stateLength = counter.Position;
    }

    public bool IsOn => duration > 0;

    public bool Passed => secondsLeft <= 0;

    /// <summary>Call it before the loops go to auto.</summary>
    public void Begin(Probation terms, ControllerPace pace)
    {
        duration = secondsLeft = terms.Duration.TotalSeconds;
        watched = LoopSet.None;
        for (var i = 0; i < loops.Length; i++)
        {
            var mostMovement = terms.MostMovement?[i] ?? MostJitter * loops[i].Actuator.Settings.Range.Span;
            watches[i].Begin(terms.NoiseBands[i], terms.ResponseSeconds?[i] / periodSeconds, pace.ResponseScans(i), mostMovement);
        }
    }

    public void End() => duration = 0;

    /// <summary>Takes one period of these loops, and returns what is wrong with the controller, if anything.</summary>
    public string? Judge(LoopSet closed)
    {
        RestartOnChange(closed);
        bool isCalm = false, isGrowing = false, isOutside = false;
        verdict = ProbationFault.None;
        for (var i = 0; i < loops.Length; i++)
        {
            if (closed.Has(i))
            {
                var own = watches[i].Judge((int)Math.Min(Patience * duration / periodSeconds, int.MaxValue), ref isCalm);
                verdict = verdict == ProbationFault.None ? own : verdict;
                isGrowing |= watches[i].IsGrowing || loops[i].Actuator.Saturated;
                isOutside |= watches[i].IsOutside;
            }
        }

        for (var i = 0; isCalm && !isGrowing && !isOutside && i < loops.Length; i++)
        {
            watches[i].NoteCalm();
        }

        // A controller has not proved itself while a measurement is outside its limits.
        secondsLeft -= closed.IsEmpty || isOutside ? 0 : periodSeconds;
        return verdict switch
        {
            ProbationFault.Oscillates => "oscillated under its new controller, which has been taken back.",
            ProbationFault.Diverges => "diverged under its new controller, which has been taken back.",
            ProbationFault.Thrashes => "had a very noisy actuator under its new controller, which has been taken back.",
            _ => null,
        };
    }

    /// <summary>
    /// Sends each actuator to where it should rest now: its mean in an oscillation, or where it was when a divergence began. Loops that
    /// were in manual before go back to it.
    /// </summary>
    public void TakeBack(bool hasEarlierController)
    {
        for (var i = 0; i < loops.Length; i++)
        {
            var loop = loops[i];
            if (!ModeTable.WantsAuto(loop.State) || loop.IsAtSafe)
            {
                continue;
            }

            var resting = watched.Has(i) ? watches[i].RestingValue(verdict) : loop.Actuator.Resting;
            if (watches[i].WasManual || !hasEarlierController)
            {
                loop.Choose(Mode.Manual);
                loop.Actuator.Resting = resting;
            }
            else
            {
                loop.StartFrom = resting;
            }
        }
    }

    /// <param name="state">The snapshot.</param>
    /// <param name="controllerStamp">Tells the controller on probation from any other.</param>
    public void Transfer(StateVisitor state, string? controllerStamp)
    {
        if (controllerStamp is null || !(IsOn || state.IsLoading)
            || state.Block("probation", controllerStamp, stateLength) is not { IsEmpty: false } numbers)
        {
            return;
        }

        var cursor = state.IsLoading ? StateCursor.Loading(numbers) : StateCursor.Saving(numbers);
        Transfer(ref cursor);
        if (state.IsLoading && !state.Takes(Freshness.Unbroken))
        {
            watched = LoopSet.None;
        }
    }

    /// <summary>A loop that only holds for a while is still the same loop, so a flickering sensor cannot hide a fault.</summary>
    private void RestartOnChange(LoopSet closed)
    {
        var engaged = LoopSet.None;
        var hasStepped = false;
        for (var i = 0; i < loops.Length; i++)
        {
            engaged = closed.Has(i) || (watched.Has(i) && loops[i].State == LoopState.Hold && loops[i].IsEngaged)
                ? engaged.With(i)
                : engaged;
            hasStepped |= closed.Has(i) && watches[i].HasStepped;
        }

        for (var i = 0; (hasStepped || engaged != watched) && i < loops.Length; i++)
        {
            watches[i].Restart();
        }

        watched = engaged;
    }

    private void Transfer(ref StateCursor state)
    {
        state.Keep(ref watched);
        state.Keep(ref duration);
        state.Keep(ref secondsLeft);
        foreach (var watch in watches)
        {
            watch.Transfer(ref state);
        }
    }
}
