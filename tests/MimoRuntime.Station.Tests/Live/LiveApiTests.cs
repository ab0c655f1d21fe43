using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using MimoRuntime.Engine;

namespace MimoRuntime.Station.Tests.Live;

public sealed class LiveApiTests : IDisposable
{
    private readonly RunningStation station = new(start: false);
    private readonly ManualClock clock = new();

    public LiveApiTests() => station.Start(new StationOptions { Clock = clock });

    public void Dispose() => station.Dispose();

    [Fact]
    public async Task An_operator_sets_modes_and_values_and_status_shows_them()
    {
        var client = station.Client(Role.Operator);
        (await client.PutAsJsonAsync("/api/plants/column/measurements/xD/setpoint", new { value = 96.5 })).EnsureSuccessStatusCode();
        (await client.PutAsJsonAsync("/api/plants/column/mode", new { mode = "manual" })).EnsureSuccessStatusCode();
        (await client.PutAsJsonAsync("/api/plants/column/actuators/steam/value", new { value = 1.75 })).EnsureSuccessStatusCode();
        station.Scan(1);

        var column = (await station.GetAsync("/api/status")).GetProperty("plants").GetProperty("column");
        var top = column.GetProperty("measurements").GetProperty("xD");
        Assert.Equal(
            (96.5, "manual", "good"),
            (top.GetProperty("setpoint").GetDouble(), $"{top.GetProperty("mode")}", $"{top.GetProperty("quality")}"));
        Assert.Equal(1.75, column.GetProperty("actuators").GetProperty("steam").GetProperty("value").GetDouble(), 1e-6);
        Assert.Contains("mimo_setpoint{plant=\"column\",name=\"xD\"} 96.5\n", await client.GetStringAsync("/metrics"));
    }

    [Fact]
    public async Task A_bad_request_changes_nothing_and_says_why()
    {
        const string Setpoint = "column/measurements/xD/setpoint";
        var client = station.Client(Role.Engineer);
        (string Route, string Body, int Status, string Says)[] requests =
        [
            (Setpoint, "{}", 400, "JSON"),
            (Setpoint, """{ "value": 96.5, "unit": "%" }""", 400, "$.unit"),
            (Setpoint, "", 400, "body"),
            (Setpoint, "null", 400, "body"),
            (Setpoint, """{ "value": null }""", 400, "$.value"),
            (Setpoint, """{ "value": "NaN" }""", 400, "$.value"),
            (Setpoint, """{ "value": 1e999 }""", 400, "range"),
            (Setpoint, """{ "value": 101 }""", 400, "from 90 to 100"),
            ("column/mode", """{ "mode": 0 }""", 400, "$.mode"),
            ("column/mode", "{}", 400, "JSON"),
            ("column/measurements/steam/setpoint", """{ "value": 2 }""", 404, "xD, xB"),
            ("tower/measurements/xD/setpoint", """{ "value": 96.5 }""", 404, "column"),
            ("column/actuators/steam/value", """{ "value": 2 }""", 409, "manual"),
        ];

        foreach (var (route, body, status, says) in requests)
        {
            var answer = await client.PutAsync($"/api/plants/{route}", new StringContent(body, null, "application/json"));
            Assert.Equal((body, status), (body, (int)answer.StatusCode));
            Assert.Contains(says, (await answer.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("detail").GetString());
        }

        Assert.Equal((96, ActualMode.Auto), (station.Top.Setpoint, station.Top.Mode));
        Assert.DoesNotContain(station.Events(), e => e.Actor is not null);
    }

    [Fact]
    public async Task Health_follows_the_engine_as_it_goes_away_comes_back_and_hangs()
    {
        var client = station.Client();
        async Task<HttpStatusCode> HealthAfter(int seconds)
        {
            clock.Now += TimeSpan.FromSeconds(seconds);
            return (await client.GetAsync("/health")).StatusCode;
        }

        Assert.Equal(HttpStatusCode.OK, await HealthAfter(0));
        station.Engine.Away = true;
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await HealthAfter(1));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await client.GetAsync("/api/status")).StatusCode);
        Assert.DoesNotContain("mimo_measurement", await client.GetStringAsync("/metrics"));
        station.Engine.Away = false;
        station.Scan(1);
        Assert.Equal(HttpStatusCode.OK, await HealthAfter(1));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await HealthAfter(60));
        Assert.Equal("The engine's scan has stopped.", (await station.GetAsync("/api/live")).GetProperty("trouble").GetString());
    }

    [Fact]
    public async Task Many_pages_share_one_reading_of_the_engine()
    {
        await station.Recorder.StopAsync(default);
        var (client, before) = (station.Client(), station.Engine.StatusCalls);

        await Task.WhenAll(Enumerable.Range(0, 50).Select(_ => client.GetStringAsync("/api/live")));

        Assert.Equal(before + 1, station.Engine.StatusCalls);
    }
}
