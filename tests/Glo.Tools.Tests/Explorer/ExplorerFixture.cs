using Glo.Common;
using Glo.Explorer;
using Glo.Hosting;
using Microsoft.Playwright;

namespace Glo.Tests.Explorer;

/// <summary>GloExplorer on a server's database in Chromium, beside another client of that database.</summary>
internal abstract class ExplorerFixture : ToolFixture
{
    private static IPlaywright? _playwright;
    private static IBrowser? _browser;

    private readonly List<string> _mishaps = [];
    private ExplorerServer? _explorer;

    protected IPage Page { get; private set; } = null!;

    protected GloSession Other { get; private set; } = null!;

    protected Uri Link => _explorer!.Link;

    [OneTimeSetUp]
    public static async Task LaunchAsync()
    {
        string chromium = Environment.GetEnvironmentVariable("GLO_TEST_CHROMIUM") is { Length: > 0 } given ? given
            : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
                .SelectMany(folder => (string[])[Path.Combine(folder, "chromium"), Path.Combine(folder, "chromium-browser")])
                .FirstOrDefault(File.Exists)
            ?? throw new IgnoreException("Install Chromium, or set GLO_TEST_CHROMIUM to its program.");
        _playwright = await Playwright.CreateAsync();
        _browser = await _playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = chromium, Args = ["--disable-gpu", "--disable-quic"] });
        Assertions.SetDefaultExpectTimeout(30_000);
    }

    [OneTimeTearDown]
    public static async Task CloseAsync()
    {
        await (_browser?.CloseAsync() ?? Task.CompletedTask);
        _playwright?.Dispose();
    }

    [SetUp]
    public async Task OpenAsync()
    {
        string place = NewPlace("server");
        Other = Own(GloIni.Open(ShopObjCreator.Instance, place)).OpenSession("warehouse");
        var (where, options) = DatabaseSettings.FromIni(place);
        options.LockTimeout = TimeSpan.Zero;
        _explorer = await ExplorerServer.StartAsync(Own(where.Open(program: null, options, Call.Blocking).Host), port: 0);
        Page = await _browser!.NewPageAsync();
        Page.PageError += (_, error) => _mishaps.Add(error);
        Page.Dialog += (_, dialog) => _mishaps.Add($"A script ran: {dialog.Message}");
        Page.Request += (_, request) =>
            _mishaps.AddRange(request.Url.StartsWith($"{Link}", StringComparison.Ordinal) ? [] : [request.Url]);
    }

    [TearDown]
    public async Task NothingFailedAndNothingCameFromElsewhereAsync()
    {
        await Page.CloseAsync();
        await _explorer!.DisposeAsync();
        Assert.That(_mishaps, Is.Empty);
    }

    protected async Task VisitAsync(string route)
    {
        await Page.GotoAsync($"{Link}#/{route}");
        await Assertions.Expect(Page.Locator("#live")).ToHaveTextAsync("Live");
    }

    protected Task ClickAsync(string button) =>
        Page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();

    protected ILocator Labelled(string label) => Page.GetByLabel(label, new() { Exact = true });

    protected Task ExpectTextAsync(string selector, string text) =>
        Assertions.Expect(Page.Locator(selector).First).ToContainTextAsync(text);
}
