using System.Net;
using System.Net.Http.Json;

namespace MimoRuntime.Cli.Tests;

public sealed class CommissioningTests : IDisposable
{
    private readonly WalkThrough user = new("commissioning", "plant.yaml");

    public void Dispose() => user.Dispose();

    [Fact]
    public async Task The_pages_commands_take_the_quadruple_tank_from_init_through_a_login_to_tuned_auto()
    {
        user.TypeThrough("mimo init");
        user.SaveConfiguration(await File.ReadAllTextAsync(user.Folder.PathOf("plant.yaml")));
        user.TypeThrough("mimo user add");

        using var engineer = await user.FollowLinkAsync();
        using var nightShift = new HttpClient { BaseAddress = engineer.BaseAddress };
        Assert.Equal(HttpStatusCode.OK, await ChooseManualAsync(engineer));
        Assert.Equal(HttpStatusCode.Unauthorized, await ChooseManualAsync(nightShift));
        await nightShift.PostAsJsonAsync("api/session", new { name = "night-shift", password = WalkThrough.Password });
        Assert.Equal(HttpStatusCode.OK, await ChooseManualAsync(nightShift));

        var tuned = user.TypeThrough("mimo tune");
        Assert.Contains("<svg", await File.ReadAllTextAsync(user.Folder.PathOf("tuning.html")));
        Assert.True(IsAt("y1", "manual", 5, within: 2), "The test leaves the plant in manual, inside its limits.");
        Assert.Contains($"mimo sessions {user.Folder.PathOf("plant.yaml")} --apply", tuned);

        user.TypeThrough("mimo status");
        WalkThrough.WatchUntil(() => IsAt("y1", "auto", 5.5) && IsAt("y2", "auto", 5), "both levels reached their setpoints in auto");

        Assert.Contains("safe values written", user.TypeThrough("mimo stop"));
        Assert.True(user.IsFinished);
    }

    private static async Task<HttpStatusCode> ChooseManualAsync(HttpClient browser)
    {
        using var answer = await browser.PutAsJsonAsync("api/plants/tank/mode", new { mode = "manual" });
        return answer.IsSuccessStatusCode ? HttpStatusCode.OK : answer.StatusCode;
    }

    private bool IsAt(string name, string mode, double level, double within = 0.02)
    {
        var loop = user.Status.GetProperty("plants").GetProperty("tank").GetProperty("measurements").GetProperty(name);
        return loop.GetProperty("mode").GetString() == mode && Math.Abs(loop.GetProperty("value").GetDouble() - level) < within;
    }
}
