using MimoRuntime.Configuration;
using MimoRuntime.Hil;
using MimoRuntime.Models;

namespace MimoRuntime.Station.Tests.Page;

[Collection(nameof(Chromium))]
public sealed class GainsPageTests(Chromium chromium)
{
    private const string Top = ".gain-fields[name=xD]", Bottom = ".gain-fields[name=xB]";

    [SkippableTheory]
    [InlineData(1280)]
    [InlineData(390)]
    public async Task A_typed_gain_is_previewed_against_the_running_controller_and_then_applied(int width)
    {
        var controller = new DiagonalController(TimeUnit.Minute, [new PidLoop(0.375, 8.29), new PidLoop(-0.075, 23.6)]);
        using var station = Station(plant => plant with { Controller = controller });
        await using var tab = await OpenAsync(station, width);
        await tab.SeeAsync(".gains", "0.375lb/min per mol%8.29");
        await tab.ClickAsync("[name=adjust]");

        await ReplaceAsync(tab, $"{Top} [name=kc]", "9");
        await tab.SeeAsync(".adjust .warning", "unstable");
        await tab.SeeAsync("[name=apply-design]:disabled");

        await ReplaceAsync(tab, $"{Top} [name=kc]", "0.5");
        await tab.SeeAsync(".adjust .advice", "Against the running controller");
        await ReplaceAsync(tab, $"{Top} [name=td]", "0.5");
        await tab.SeeAsync(".adjust .warning", "noise moves reflux");
        await ReplaceAsync(tab, $"{Top} [name=td]", "");
        await tab.SeeAsync("[name=apply-design]:enabled");
        Assert.Equal(4, await tab.CountAsync(".adjust .chart"));
        Assert.True(await tab.Page.EvaluateExpressionAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));
        Assert.Same(controller, Running(station));

        await tab.ClickAsync("[name=apply-design]");
        await tab.ConfirmAsync();
        await tab.SeeAsync(".running-method", "Set by hand");
        var applied = (PidLoop)Running(station).Loops[0];
        Assert.Equal((0.5, 8.29, 0), (applied.Kc, applied.Ti, applied.Td));
        Assert.Equal(controller.Loops[1], Running(station).Loops[1]);
        Assert.True(station.Engine.Status().Plants["column"].OnProbation);
    }

    [SkippableFact]
    public async Task A_plant_with_neither_controller_nor_model_gets_its_first_gains_and_is_then_made_slower()
    {
        using var station = Station(plant => plant with { Controller = null, Model = null, Start = Mode.Manual });
        await using var tab = await OpenAsync(station, 1280);
        await tab.ClickAsync("[name=adjust]");
        await ReplaceAsync(tab, $"{Top} [name=kc]", "0.4");
        await tab.SeeAsync(".adjust .warning", "xB has no gain");
        await ReplaceAsync(tab, $"{Top} [name=ti]", "500");
        await ReplaceAsync(tab, $"{Bottom} [name=kc]", "-0.1");
        await tab.SeeAsync("[name=apply-design]:enabled");
        await tab.Page.FocusAsync("[name=speed]");
        await tab.Page.Keyboard.PressAsync("Home");
        await tab.ClickAsync("[name=apply-design]");
        await tab.SeeAsync("dialog", "no model of column is known");
        await tab.ConfirmAsync();
        await tab.SeeAsync(".running-method", "Set by hand");

        // The slider's end is at 10^−0.6.
        var top = (PidLoop)Running(station).Loops[0];
        Near.Percent(0.4 * 0.251, top.Kc, 0.1);
        Near.Percent(500 / 0.251, top.Ti.Value, 0.1);
    }

    private static DiagonalController Running(RunningStation station) =>
        (DiagonalController)station.Engine.Controllers("column")[0].Controller;

    private static RunningStation Station(Func<PlantSettings, PlantSettings> change) => new(
        settings => settings with { Scan = TimeSpan.FromSeconds(6), Plants = [change(settings.Plants[0])] },
        start: false,
        new SimulatorOptions { Truth = Plants.WoodBerry, Noise = 0.02, Seed = 1 });

    private static async Task ReplaceAsync(Tab tab, string field, string text)
    {
        await tab.SeeAsync(field);
        await tab.Page.EvaluateFunctionAsync(
            "(field) => { const input = document.querySelector(field); input.focus(); input.select(); }", field);
        await tab.Page.Keyboard.PressAsync("Backspace");
        await tab.Page.Keyboard.TypeAsync(text + "\n");
    }

    private async Task<Tab> OpenAsync(RunningStation station, int width)
    {
        station.Scan(200);
        station.Engine.SeemsToScan = true;
        station.Start();
        var tab = await chromium.OpenAsync(OneTimeLink.For(station.Settings, station.Users, station.UserWith(Role.Engineer)));
        await tab.Page.SetViewportAsync(new() { Width = width, Height = 844 });
        await tab.ShowAsync("tuning");
        return tab;
    }
}
