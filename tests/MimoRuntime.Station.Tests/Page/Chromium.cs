using PuppeteerSharp;

namespace MimoRuntime.Station.Tests.Page;

[CollectionDefinition(nameof(Chromium))]
public sealed class SharedChromium : ICollectionFixture<Chromium>;

/// <summary>The system's Chromium, started once for all the page's tests.</summary>
public sealed class Chromium : IAsyncLifetime
{
    public const int Desktop = 1280, Phone = 390;

    private static readonly string[] Flags =
        ["--disable-gpu", "--disable-quic", "--no-proxy-server", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", "--disable-software-rasterizer", "--disable-smooth-scrolling",
            "--disable-features=SpareRendererForSitePerProcess"];

    private IBrowser? browser;

    public async Task InitializeAsync()
    {
        if ((Programs.Find("chromium") ?? Programs.Find("google-chrome")) is { } path)
        {
            // As root it starts only without its sandbox.
            string[] arguments = Environment.IsPrivilegedProcess ? [.. Flags, "--no-sandbox"] : Flags;
            browser = await Puppeteer.LaunchAsync(
                new LaunchOptions { ExecutablePath = path, Headless = true, Args = arguments, Timeout = 120_000 });
        }
    }

    public async Task DisposeAsync()
    {
        if (browser is not null)
        {
            await browser.DisposeAsync();
        }
    }

    internal async Task<Tab> OpenAsync(Uri address, int width = Desktop)
    {
        Skip.If(browser is null, "Chromium is not installed.");
        var tab = new Tab(await browser.NewPageAsync());
        await tab.GoToAsync(address, width);
        return tab;
    }
}
