using MimoRuntime.Engine;
using MimoRuntime.Hil;
using MimoRuntime.Models;
using MimoRuntime.Simulation;

namespace MimoRuntime.Station.Tests.Page;

[Collection(nameof(Chromium))]
public sealed class PageTests(Chromium chromium) : IDisposable
{
    private const string Top = ".faceplate[aria-label=xD]";

    private readonly RunningStation station = new(start: false, simulator: new SimulatorOptions { Noise = 0.02, Seed = 1 });

    public void Dispose() => station.Dispose();

    [SkippableFact]
    public async Task A_password_logs_in_and_each_role_gets_its_controls_and_no_more()
    {
        station.Users.Add("shift", Role.Viewer, "correct horse");
        await using var tab = await OpenAsync(role: null);
        await tab.SeeAsync($"{Top} .setpoint", "96.000");
        Assert.Equal(0, await tab.CountAsync(".faceplate :is(input, button):enabled"));

        await tab.ClickAsync("a[href='#/login']");
        await tab.TypeAsync("[name=name]", "shift");
        await tab.TypeAsync("[name=password]", "wrong horse\n");
        await tab.SeeAsync(".refused", "The name or the password is wrong.");
        await tab.TypeAsync("[name=password]", "correct horse\n");
        await tab.SeeAsync(".account", "shift viewer");
        await tab.SeeAsync($"{Top} .setpoint", "96.000");
        Assert.Equal(0, await tab.CountAsync(".faceplate :is(input, button):enabled"));

        station.Users.SetRole("shift", Role.Operator);
        await tab.Page.ReloadAsync();
        await tab.SeeAsync($"{Top} [name=setpoint]:enabled");
        await tab.ShowAsync("tuning");
        await tab.SeeAsync(".running-method");
        Assert.Equal(0, await tab.CountAsync(":is([name=start], [name=compare], [name=roll-back]):enabled"));

        station.Users.SetRole("shift", Role.Engineer);
        await tab.Page.ReloadAsync();
        await tab.SeeAsync("[name=start]:enabled");
        await tab.ClickAsync("[name=log-out]");
        await tab.SeeAsync(".account", "View only");
    }

    [SkippableFact]
    public async Task A_small_setpoint_change_goes_through_and_a_large_one_asks_first()
    {
        await using var tab = await OpenAsync(Role.Operator);
        await tab.TypeAsync($"{Top} [name=setpoint]", "96.2\n");
        await tab.SeeAsync($"{Top} .setpoint", "96.200");

        await tab.TypeAsync($"{Top} [name=setpoint]", "94.6\n");
        await tab.SeeAsync("dialog", "from 96.200 to 94.600 mol%");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.ClickAsync($"{Top} .entry:not([aria-busy]) button");
        await tab.SeeAsync("dialog", "16 % of its range");
        Assert.Equal(96.2, station.Top.Setpoint);
        await tab.ConfirmAsync();
        await tab.SeeAsync($"{Top} .setpoint", "94.600");

        await tab.ClickAsync($"{Top} [name=manual]");
        await tab.SeeAsync($"{Top} [name=manual][aria-pressed=true]");
        station.Scan(1);
        await tab.TypeAsync($"{Top} [name=output]", "2\n");
        await tab.ShowAsync("events");
        await tab.SeeAsync("tr", "to 2.operator (web)");
    }

    [SkippableFact]
    public async Task An_engineer_aborts_a_test_tunes_applies_adjusts_lambda_and_rolls_back()
    {
        await using var tab = await OpenAsync(Role.Engineer);
        station.Scan(10);
        var original = Running();
        await tab.ShowAsync("tuning");
        station.Engine.TimeRuns.Reset();
        await tab.ClickAsync("[name=start]");
        await tab.ConfirmAsync();
        await tab.ClickAsync("[name=abort]");
        await tab.SeeAsync("h2", "The session was aborted");
        Assert.False(station.Engine.Status().Plants["column"].Test?.Running ?? false);

        // The loops return to auto in the scan after a test.
        station.Engine.TimeRuns.Set();
        station.Scan(1);
        await tab.ClickAsync("[name=start]");
        await tab.ConfirmAsync();
        await tab.SeeAsync(".figures", "Old");
        await tab.SeeAsync("figcaption", "model");
        await tab.ClickAsync("[name=apply]");
        await tab.ConfirmAsync();
        await tab.SeeAsync("h2", "Result, applied");
        var tuned = Running();
        Assert.NotSame(original, tuned);

        await tab.ClickAsync("[name=compare]");
        await tab.SeeAsync(".advice", "running controller");
        await tab.ClickAsync("[name=choose][value='multiloop pi']");
        var (lambda, figures) = (await tab.TextAsync(".slider.lambda .number"), await tab.TextAsync(".adjust .figures"));
        await tab.Page.FocusAsync("[name=lambda]");
        await tab.Page.Keyboard.PressAsync("PageUp");
        await tab.ClickAsync("[name=apply-design]");
        await tab.ConfirmAsync();
        await tab.SeeAsync(".running-method", "multiloop");
        await tab.SeeAsync(".warning:not([hidden])", "The running controller has changed");
        Assert.NotEqual(figures, await tab.TextAsync(".adjust .figures"));
        Near.Percent(double.Parse(lambda.Split(' ')[0]) * Math.Pow(10, 0.2), Running().Origin.Lambda[0], 1);

        await tab.ClickAsync("[name=roll-back]");
        await tab.ConfirmAsync();
        await tab.SeeAsync(".notice", "The earlier controller is running.");
        Assert.Same(tuned, Running());
        Assert.Equal(2, station.Events().Count(e => e is { Kind: "tuning", Actor: "engineer (web)" }));
    }

    [SkippableFact]
    public async Task An_alarm_shows_in_words_and_is_acknowledged()
    {
        await using var tab = await OpenAsync(Role.Operator);
        await tab.SeeAsync(".alarm-line", "No alarms");
        station.Engine.Virtual.Simulator().Inject(new ScenarioEvent(default, Effect.NoValue, "column.xD"));
        station.Scan(10);

        await tab.SeeAsync($"{Top} .flags", "bad quality");
        Assert.Equal(("– – –", "hold"), (await tab.TextAsync($"{Top} .value"), await tab.TextAsync($"{Top} .mode")));
        await tab.ShowAsync("alarms");
        await tab.SeeAsync(".alarms", "Active, not acknowledged");
        await tab.ClickAsync(".alarms [name=acknowledge]");
        await tab.SeeAsync(".alarms", "Active, acknowledged");
        Assert.Contains(station.Events(), e => e is { Kind: "alarm-acknowledged", Actor: "operator (web)" });
    }

    [SkippableFact]
    public async Task With_the_engine_or_the_station_gone_no_number_is_shown_and_nothing_can_be_operated()
    {
        await using var tab = await OpenAsync(Role.Operator);
        async Task LoseAndRegain(Action lose, string says, Action regain)
        {
            await tab.SeeAsync($"{Top} .setpoint", "96.000");
            lose();
            await tab.SeeAsync(".lost", says);
            Assert.DoesNotMatch("[0-9]", await tab.TextAsync($"{Top} .reading") + await tab.TextAsync($"{Top} .setpoint"));
            Assert.Equal((0, 2), (await tab.CountAsync(".faceplate :is(input, button):enabled"), await tab.CountAsync(".strips.frozen")));
            regain();
            await tab.SeeAsync("body:has(.lost[hidden]) [name=setpoint]:enabled");
        }

        await LoseAndRegain(() => station.Engine.Away = true, "The engine does not answer.", () => station.Engine.Away = false);
        await LoseAndRegain(station.Stop, "The station does not answer.", () => station.Start());
    }

    [SkippableFact]
    public async Task Every_view_shows_markup_in_a_unit_as_text_and_a_drag_zooms_the_trend()
    {
        const string Markup = "<img src=x onerror=alert(1)>";
        var column = station.Settings.Plants[0];
        station.Settings = station.Settings with
        {
            Plants = [column with { Measurements = [.. column.Measurements.Select(
            m => m with { Unit = Markup })] }]
        };
        station.Scan(600);
        await using var tab = await OpenAsync(role: null);
        foreach (var (view, text) in new[]
        {
            ("diagnostics", "Overruns"), ("overview", Markup), ("tuning", Markup), ("operate", Markup), ("trends", Markup),
        })
        {
            await tab.ShowAsync(view);
            await tab.SeeAsync("main", text);
            Assert.Equal(0, await tab.CountAsync("main img"));
        }

        await tab.SeeAsync(".strips[aria-busy=false]");
        var box = await (await tab.Page.QuerySelectorAsync(".u-over")).BoundingBoxAsync();
        await tab.Page.Mouse.MoveAsync(box.X + box.Width / 4, box.Y + 20);
        await tab.Page.Mouse.DownAsync();
        await tab.Page.Mouse.MoveAsync(box.X + box.Width * 3 / 4, box.Y + 20, new() { Steps = 3 });
        await tab.Page.Mouse.UpAsync();
        await tab.SeeAsync(".strips.past");
        Near.Percent(5, double.Parse((await tab.TextAsync(".trend-tools option:checked")).Split(' ')[0]), 2);
    }

    [SkippableTheory]
    [InlineData(Chromium.Desktop)]
    [InlineData(Chromium.Phone)]
    public async Task A_reload_shows_its_changes_first_and_the_page_takes_up_the_new_configuration(int width)
    {
        await using var tab = await OpenAsync(Role.Engineer);
        await tab.Page.SetViewportAsync(new() { Width = width, Height = 900 });
        await tab.ShowAsync("diagnostics");
        station.Engine.Reloads = _ => throw new BadInputException("plant.yaml:7: this is wrong.");
        await tab.ClickAsync("[name=reload]");
        await tab.SeeAsync(".refused", "plant.yaml:7");
        await tab.ClickAsync(".refused button");

        var applied = 0;
        station.Engine.Reloads = dryRun =>
        {
            applied += dryRun ? 0 : 1;
            return new ReloadResult(["name: added, as Still house"], Applied: !dryRun, dryRun ? [] : ["Mind the valve."]);
        };
        await tab.ClickAsync("[name=reload]");
        await tab.SeeAsync("dialog li", "Still house");
        Assert.Equal(0, applied);
        Assert.Empty(await tab.CutOffAsync());
        await tab.ConfirmAsync();
        await tab.SeeAsync(".notice", "reloaded");

        station.Stop();
        station.Settings = station.Settings with { Name = "Still house" };
        station.Start();
        await tab.SeeAsync(".brand", "Still house");
        await tab.SeeAsync(".notice", "Mind the valve.");
        Assert.Equal(1, applied);
    }

    private Controller Running() => station.Engine.Controllers("column")[0].Controller;

    private Task<Tab> OpenAsync(Role? role)
    {
        station.Engine.SeemsToScan = true;
        station.Start();
        return chromium.OpenAsync(
            role is { } given ? OneTimeLink.For(station.Settings, station.Users, station.UserWith(given)) : station.Address);
    }
}
