using Microsoft.Extensions.Hosting;
using MimoRuntime.Configuration;
using MimoRuntime.Design;
using MimoRuntime.Engine;
using MimoRuntime.Models;
using MimoRuntime.Tuning.Strategies;

namespace MimoRuntime.Tuning;

/// <summary>
/// The station's tuning sessions: at most one running per plant, each on its own thread, and all kept. Any thread may call it.
/// </summary>
internal sealed class TuningSessions(RuntimeSettings settings, IRuntime runtime, Serilog.ILogger log, TimeProvider clock) : IHostedService
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, Running> running = [];

    // Each plant's last session, which outlives a disk that could not take it.
    private readonly Dictionary<string, TuningState> newest = [];

    private volatile bool stopping;

    /// <summary>Fires once for each session, when it is over.</summary>
    public event Action<TuningState>? Ended;

    public SessionArchive Archive { get; } = new(settings.DataFolder);

    /// <exception cref="BadInputException">The request is wrong.</exception>
    /// <exception cref="JobFailedException">The plant is being tuned already, or the session could not be kept.</exception>
    public TuningState Start(string plantName, TuningRequest request, string actor)
    {
        var (plant, now) = (settings.PlantNamed(plantName), clock.GetUtcNow());
        lock (gate)
        {
            var start = new TuningState(Archive.NewId(plant.Name, now), plant.Name, request.Method, actor, now);
            var session =
                new TuningSession(plant, settings.Scan, request, start) { FollowsSource = new Nesting(settings).HasSource(plant) };
            RequireIdle(plant.Name);
            Archive.Save(start);
            var abort = new CancellationTokenSource();
            running[plant.Name] = new Running(session, abort, Task.Factory.StartNew(
                () => Run(session, abort.Token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
            return start;
        }
    }

    /// <summary>The plant's sessions, newest first.</summary>
    public IReadOnlyList<TuningState> List(string plant) =>
        [.. new[] { Newest(plant) }.OfType<TuningState>().Concat(Archive.List().Where(state => state.Plant == plant))
            .DistinctBy(state => state.Id)];

    /// <summary>The session with this id or, with none given, the plant's newest.</summary>
    public TuningState? Find(string plant, string? id = null) =>
        Newest(plant) is { } state && (id is null || id == state.Id)
            ? state
            : List(plant).FirstOrDefault(kept => id is null || kept.Id == id);

    /// <summary>Returns once the test has ended and the session is kept.</summary>
    /// <exception cref="JobFailedException">No session runs.</exception>
    public async Task<TuningState> AbortAsync(string plant, string actor)
    {
        Running? session;
        lock (gate)
        {
            session = running.GetValueOrDefault(plant) ?? throw new JobFailedException($"No tuning session is running on {plant}.");
        }

        log.Information("{Actor} aborts the tuning of {Plant}", actor, plant);
        await session.Abort.CancelAsync();
        return await session.Work;
    }

    /// <summary>Applies a kept session's controller, just as <c>--apply</c> would have.</summary>
    /// <returns>The session, with the margins at today's scan and filters, which may not be the test's.</returns>
    /// <exception cref="JobFailedException">It has no result, the controller is refused, or the plant is being tuned.</exception>
    public TuningState Apply(TuningState state, string actor)
    {
        var model = Archive.ModelOf(state, settings.PlantNamed(state.Plant));
        var controller = ControllerFile.Read(Archive.FileOf(state, SessionArchive.Controller));
        var controllerGate = new ControllerGate(settings, state.Plant, runtime);
        var command = controllerGate.Check(controller, model, state.Result?.Noise) with { GoToAuto = true };
        var applied = state with { Applied = true, Failure = null };
        lock (gate)
        {
            RequireIdle(state.Plant);
            runtime.Execute(command, actor);
            if (newest.GetValueOrDefault(state.Plant)?.Id == state.Id)
            {
                newest[state.Plant] = applied;
            }
        }

        Keep(() => Archive.Save(applied));
        MarginSummary[] margins =
            [.. ClosedLoop.Analyze(model.Model, controller, controllerGate.Period)
                .Margins.Select(own => new MarginSummary(own.Gain, own.Phase))];
        return applied with { Result = applied.Result is { } result ? result with { Margins = margins } : null };
    }

    /// <summary>Closes the sessions that a station which died left open. The engine ended their tests when it did.</summary>
    public Task StartAsync(CancellationToken cancellationToken)
    {
        lock (gate)
        {
            foreach (var state in Archive.List().Where(state => state.State == SessionState.Running && Newest(state.Plant)?.Id != state.Id))
            {
                Keep(
                    () => Archive.Save(state with { State = SessionState.Failed, Failure = "The station stopped, which ended the test." }));
            }
        }

        return Task.CompletedTask;
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        stopping = true;
        Running[] sessions;
        lock (gate)
        {
            sessions = [.. running.Values];
        }

        await Task.WhenAll(sessions.Select(session => session.Abort.CancelAsync()));
        await Task.WhenAny(Task.WhenAll(sessions.Select(session => session.Work)), Task.Delay(Timeout.Infinite, cancellationToken));
    }

    private TuningState? Newest(string plant)
    {
        lock (gate)
        {
            return running.GetValueOrDefault(plant)?.Session.State ?? newest.GetValueOrDefault(plant);
        }
    }

    private void RequireIdle(string plant)
    {
        if (running.GetValueOrDefault(plant)?.Session.State is { } state)
        {
            throw new JobFailedException(
                $"{state.Actor} is tuning {plant}. Wait for that, or end it with: {settings.CommandLine("tune", $"{plant} --abort")}");
        }
    }

    private TuningState Run(TuningSession session, CancellationToken abort)
    {
        TuningState state;
        try
        {
            var finished = session.Run(runtime, abort);
            state = stopping && finished.State.State == SessionState.Aborted
                ? finished.State with { Failure = "The runtime stopped, which ended the test." }
                : finished.State;
            Keep(() => Archive.Save(finished with { State = state }));
        }
        catch (Exception error)
        {
            // Even a defect must leave the plant free for the next session.
            log.Error(error, "The tuning of {Plant} failed", session.State.Plant);
            state = session.State with
            {
                State = SessionState.Failed,
                Failure = "The station failed, and ended the test. Its log has the cause.",
            };
            Keep(() => Archive.Save(state));
        }

        lock (gate)
        {
            newest[state.Plant] = state;
            running.Remove(state.Plant);
        }

        log.Information("Tuning session {Id}: {State}. {Failure}", state.Id, RuntimeJson.Spell(state.State), state.Failure ?? "");
        Ended?.Invoke(state);
        return state;
    }

    private void Keep(Action save)
    {
        try
        {
            save();
        }
        catch (JobFailedException error)
        {
            log.Warning("{Message}", error.Message);
        }
    }

    private sealed record Running(TuningSession Session, CancellationTokenSource Abort, Task<TuningState> Work);
}
