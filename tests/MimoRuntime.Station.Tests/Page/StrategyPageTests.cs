using MimoRuntime.Configuration;
using MimoRuntime.Engine;
using MimoRuntime.Station.Tests.Strategy;

namespace MimoRuntime.Station.Tests.Page;

[Collection(nameof(Chromium))]
public sealed class StrategyPageTests(Chromium chromium)
{
    [SkippableFact]
    public async Task The_diagram_of_twenty_loops_is_untangled_and_live_and_leads_to_faceplates_and_profiles()
    {
        const string Cascade = ".link[data-from='batch.jacket-target'][data-to='jacket.T']";
        using var works = new Works();
        works.Station.Scan(600);
        await using var tab = await OpenAsync(works, Role.Operator, Chromium.Desktop);
        await tab.ShowAsync("strategy");
        await tab.SeeAsync($"{Cascade}:not(.idle)");
        Assert.Equal(20, await tab.CountAsync(".node .mode"));
        Assert.Empty(await tab.Page.EvaluateFunctionAsync<string[]>(
            """
            () => [...document.querySelectorAll(".diagram")].flatMap((diagram) => {
              const boxes = [...diagram.querySelectorAll(".node")];
              const covers = (box, x, y) => x > box.offsetLeft + 1 && x < box.offsetLeft + box.offsetWidth - 1
                && y > box.offsetTop + 1 && y < box.offsetTop + box.offsetHeight - 1;
              const along = (line) => Array.from({ length: 50 }, (_, k) => line.getPointAtLength((line.getTotalLength() * k) / 50));
              const points = [...diagram.querySelectorAll(".line")].flatMap(along);
              return boxes.filter((box) => points.some(({ x, y }) => covers(box, x, y))
                || boxes.some((other) => other !== box && covers(box, other.offsetLeft + 2, other.offsetTop + 2)))
                .map((box) => box.textContent);
            })
            """));

        await tab.ClickAsync(".node[href='#/operate/jacket']");
        await tab.SeeAsync(".faceplate .mode", "cascade");
        await tab.SeeAsync(".faceplate [name=setpoint]:disabled");
        await tab.ClickAsync(".faceplate [name=auto]");
        await tab.SeeAsync("[name=auto][aria-pressed=true]");
        works.Do(new SetValue("shell", "p", 30), scans: 30);
        await tab.ClickAsync(".links a[href='#/operate/steam']");
        await tab.SeeAsync(".links", "Low override by shell.most-steam: has valve now");
        await tab.ShowAsync("strategy");
        await tab.SeeAsync($".diagram:has(.link[data-from='shell.most-steam']:not(.idle)) {Cascade}.idle");

        await tab.ClickAsync(".node[href='#/operate/batch']");
        await tab.SeeAsync(".why", "It tracks the loop that it drives");
        works.Do(new SetMode("jacket", null, Mode.Cascade), scans: 2);
        await tab.ClickAsync("[name=start-profile]");
        await tab.ConfirmAsync();
        await tab.ClickAsync("[name=pause-profile]");
        await tab.SeeAsync(".profile", "Paused in step 1 of 3");
        await tab.ClickAsync("[name=stop-profile]");
        await tab.ConfirmAsync();
        await tab.SeeAsync(".profile", "Stopped.");
    }

    [SkippableTheory]
    [InlineData(Chromium.Desktop)]
    [InlineData(Chromium.Phone)]
    public async Task An_alarm_is_shelved_and_returns_and_every_view_is_whole_and_accessible(int width)
    {
        using var works = new Works(settings => settings with { Plants = [.. settings.Plants.Take(4)], Signals = [settings.Signals[1]] });
        works.Station.Scan(600);
        works.Do(new Acknowledge(), scans: 1);
        works.Inflow = 85;
        works.Station.Scan(1);
        await using var tab = await OpenAsync(works, Role.Engineer, width);
        await tab.ShowAsync("alarms");
        await tab.ClickAsync(".alarms [name=shelve]");
        await tab.Page.SelectAsync("dialog [name=time]", "900");
        await tab.TypeAsync("dialog [name=reason]", "Flood\n");
        await tab.SeeAsync(".shelved", "inflow is above 80.");
        await tab.SeeAsync(".status-line", "No alarms1 shelved");
        Assert.Contains(
            works.Station.Events(), e => e is { Text: "Shelved inflow:high for 15 min. Reason: Flood", Actor: "engineer (web)" });
        works.Station.Scan(900);
        await tab.SeeAsync(".alarms", "Active, not acknowledged");

        works.Do(new ShelveAlarm("batch.T:low", 600), scans: 0);
        works.Inflow = 95;
        works.Do(new SetMode("jacket", null, Mode.Auto), scans: 2);
        List<string> faults = [];
        foreach (var (view, sign) in new[]
        {
            ("alarms", ".shelved"), ("overview", ".flag"), ("strategy", ".flag"), ("operate", ".why"), ("signals", ".flag"),
            ("trends", ".strips[aria-busy=false]"), ("tuning", ".running-method"), ("events", ".events"), ("diagnostics", ".facts"),
        })
        {
            await tab.ShowAsync(view);
            await tab.SeeAsync($"main {sign}");
            faults.AddRange([.. await tab.CutOffAsync(), .. await tab.AccessibilityFaultsAsync()]);
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [SkippableFact]
    public async Task With_no_plant_signals_are_set_and_trended_and_pens_and_scales_are_remembered()
    {
        using var works = new Works(Works.WithoutPlants);
        await using var tab = await OpenAsync(works, Role.Operator, Chromium.Desktop);
        await tab.SeeAsync(".brand", "Solvent works");
        await tab.TypeAsync("[aria-label='New value of production']", "52\n");
        await tab.SeeAsync(".signals .value", "52.00");

        await tab.ShowAsync("trends");
        await tab.ClickAsync(".pens summary");
        await tab.ClickAsync("[name=pen][value=production]");
        await tab.ClickAsync("[name=scale]");
        await tab.TypeAsync("dialog [name=low]", "40");
        await tab.TypeAsync("dialog [name=high]", "95\n");
        await tab.SeeAsync("[name=scale]", "Fixed scale");
        await tab.Page.ReloadAsync();
        await tab.SeeAsync(".strips[aria-busy=false] .strip:has([aria-label='Trend of inflow'])", "Fixed scale");
        Assert.Equal(3, await tab.CountAsync(".strip"));
    }

    private Task<Tab> OpenAsync(Works works, Role role, int width) =>
        chromium.OpenAsync(OneTimeLink.For(works.Station.Settings, works.Station.Users, works.Station.UserWith(role)), width);
}
