using System.Net;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Glo.Tests.Explorer;

[Category("Extended")]
internal sealed class ExplorerTests : ExplorerFixture
{
    private const string FirstName = "tbody tr td:nth-child(2)";

    private readonly Maker _acme = new() { Name = "Acme", Logo = new Blob([.. "<html>logo"u8]) };

    [Test]
    public async Task ItBrowsesFromTheDiagramAlongReferencesInBothDirectionsToABlob()
    {
        Other.StoreAll([new Product { Name = "Saw", Maker = _acme }, new Kit { Name = "Set", Sellers = { _acme } }]);
        await VisitAsync("");
        await ExpectTextAsync("nav a:has-text('Product')", "2");

        await Labelled("Product in the diagram").ClickAsync();
        await Page.Locator("tbody a:has-text('Acme')").ClickAsync();
        await ExpectTextAsync("h1", "Acme");
        var download = await Page.RunAndWaitForDownloadAsync(() => Page.GetByText("Download 10 bytes").ClickAsync());
        Assert.That(await File.ReadAllTextAsync(await download.PathAsync()), Is.EqualTo("<html>logo"));

        await ExpectTextAsync(".referrers:has-text('Product.Maker')", "Saw");
        await Page.Locator(".referrers:has-text('Kit.Sellers') a:has-text('Show all')").ClickAsync();
        await Expect(Page.Locator(FirstName)).ToHaveTextAsync(["Set"]);
    }

    [Test]
    public async Task TheGridSortsFiltersAndPages()
    {
        Other.StoreAll(Enumerable.Range(0, 5000).Select(i => new Product { Name = $"P{4999 - i:D4}", Stock = i % 100 }));
        await VisitAsync("class/Product");
        await ExpectTextAsync(FirstName, "P4999");

        await ClickAsync("Name");
        await ExpectTextAsync(FirstName, "P0000");
        await ClickAsync("Last page");
        await ExpectTextAsync(FirstName, "P4950");
        await ClickAsync("Name");
        await ExpectTextAsync(FirstName, "P4999");
        await Labelled("Filter").FillAsync("Stock = 99 and Name < 'P1'");
        await ClickAsync("Apply");
        await ExpectTextAsync("header", "10 objects");
        await ExpectTextAsync(FirstName, "P0900");
        await Page.ReloadAsync();
        await ExpectTextAsync(FirstName, "P0900");

        await Labelled("Filter").FillAsync("Stok = 1");
        await ClickAsync("Apply");
        await ExpectTextAsync("[role=alert]", "Did you mean 'Stock'?");
    }

    [Test]
    public async Task AReportIsAPagedGridOfPlainText()
    {
        const string Markup = "<img src=x onerror=alert(1)>";
        Other.StoreAll(Enumerable.Range(0, 360).Select(i => new Product { Name = Markup, Stock = i % 120, UnitPrice = i }));
        await VisitAsync("class/Product");
        await ClickAsync("Name");
        await Labelled("Filter").FillAsync(
            "select Stock, Name + '<b>', count(), avg(UnitPrice) as Price, min(Note) group by Stock, Name order by Price desc");
        await ClickAsync("Apply");

        await ExpectTextAsync("header", "120 rows");
        await Expect(Page.Locator("th")).ToHaveTextAsync(["Stock", "Name + '<b>'", "count()", "Price", "min(Note)"]);
        await Expect(Page.Locator("tbody tr:first-child td")).ToHaveTextAsync(["119", $"{Markup}<b>", "3", "239", "null"]);
        await Expect(Page.Locator("table :is(a, button, img, b)")).ToHaveCountAsync(0);
        await ClickAsync("Last page");
        await Expect(Page.Locator("tbody tr")).ToHaveCountAsync(20);
        await ExpectTextAsync("tbody td", "19");

        await Labelled("Filter").FillAsync("select 1 / Stock");
        await ClickAsync("Apply");
        await ExpectTextAsync("[role=alert]", "cannot compute Divide");
        await Labelled("Filter").FillAsync("Stock * 2 = 10");
        await ClickAsync("Apply");
        await ExpectTextAsync("header", "3 objects");
    }

    [Test]
    public async Task ItCreatesEditsAndDeletesWithValidation()
    {
        Other.Store(_acme);
        await VisitAsync("new/Product");
        await Labelled("Name").FillAsync("Saw");
        await Labelled("Stock").FillAsync("many");
        await Labelled("Maker").FillAsync($"{_acme.ObjId}");
        await ClickAsync("Save");
        await ExpectTextAsync(".problem:not(:empty)", "'many' is no int32");

        await Labelled("Stock").FillAsync("3");
        await ClickAsync("Save");
        await ExpectTextAsync("h1", "Saw");
        var saw = Other.All<Product>().Single();
        saw.Note = "two\r\nlines \uD800";
        Other.Store(saw);
        await ExpectTextAsync("h2", "version 2");
        await ClickAsync("Edit");
        await Labelled("Tags").FillAsync("[\"sharp\"]");
        await ClickAsync("Save");
        await ExpectTextAsync("h2", "version 3");
        Other.Refresh(saw);
        Assert.That((saw.Stock, saw.Maker, saw.Tags.Single(), saw.Note), Is.EqualTo((3, _acme, "sharp", "two\r\nlines \uD800")));

        await VisitAsync($"object/{_acme.ObjId}");
        await ExpectTextAsync("h1", "Acme");
        await DeleteAsync();
        await ExpectTextAsync("[role=alert]", "Product.Maker of 1 object refers to it");
        await Page.Locator(".referrers a.chip").ClickAsync();
        await ExpectTextAsync("h1", "Saw");
        await DeleteAsync();
        await ExpectTextAsync("caption", "no objects");
        Assert.That(Other.All<Product>().Count(), Is.Zero);
    }

    [Test]
    public async Task AnEditThatMeetsAnothersChangeOrLockSaysSoAndStoresNothing()
    {
        Other.Store(_acme);
        await VisitAsync($"object/{_acme.ObjId}");
        await ClickAsync("Edit");
        await Labelled("Name").FillAsync("Mine");

        using (Other.Lock(_acme, LockMode.WriteVsWrite))
        {
            await ExpectTextAsync(".notice.info", "Session warehouse holds WriteVsWrite");
            await ClickAsync("Save");
            await ExpectTextAsync("form [role=alert]", "session 'warehouse' holds");
            _acme.Name = "Theirs";
            Other.Store(_acme);
        }

        await ExpectTextAsync(".notice.warn", "while you are editing");
        await ClickAsync("Save");
        await ExpectTextAsync("form [role=alert]", "Someone else has changed Maker");
        await ClickAsync("Drop my edits and show theirs");
        await ExpectTextAsync("h1", "Theirs");
    }

    [Test]
    public async Task AnotherClientsChangesAndLocksArrive()
    {
        await VisitAsync("class/Maker");
        Other.Store(_acme);
        await ExpectTextAsync(FirstName, "Acme");
        await ExpectTextAsync("nav a:has-text('Maker')", "1");

        await Page.Locator("nav a:has-text('Locks')").ClickAsync();
        await ExpectTextAsync("caption", "Nobody");
        using var held = Other.Lock(_acme, LockMode.Exclusive);
        await ExpectTextAsync("tbody tr", "Exclusivewarehouse");
        await Page.Locator("tbody a").ClickAsync();
        await ExpectTextAsync("h1", "Acme");
    }

    [Test]
    public async Task StoredHtmlStaysText()
    {
        const string Html = "<img src=x onerror=alert(1)></textarea><script>alert(2)</script>\"'><b>bold</b>";
        _acme.Name = Html;
        var product = new Product { Name = Html, Maker = _acme, Tags = [Html], Shelf = new(Html, 1) };
        Other.Store(product);

        foreach (string route in (string[])["class/Product", $"object/{_acme.ObjId}", $"class/{Uri.EscapeDataString(Html)}",
            $"object/{product.ObjId}"])
        {
            await Page.GotoAsync("about:blank");
            await VisitAsync(route);
            await ExpectTextAsync("main", Html);
            await Expect(Page.Locator("main img, main script, main b")).ToHaveCountAsync(0);
        }

        await ClickAsync("Edit");
        await Expect(Labelled("Name")).ToHaveValueAsync(Html);
    }

    [Test]
    public async Task ItFollowsTheSystemsThemeUntilItIsSwitched()
    {
        await Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        await VisitAsync("");
        await Expect(Page.Locator("body")).ToHaveCSSAsync("background-color", "rgb(18, 18, 24)");

        await ClickAsync("Light");
        await Expect(Page.Locator("body")).ToHaveCSSAsync("background-color", "rgb(246, 246, 250)");
    }

    [TestCase("/", null)]
    [TestCase("/api/schema", null)]
    [TestCase("/0123456789012345678901234567890123456789/api/schema", null)]
    [TestCase("api/schema", "rebound.invalid")]
    public async Task WithoutItsTokenOrUnderAnotherHostItAnswersNothing(string path, string? host)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        Assert.That(await client.GetStringAsync(new Uri(Link, "api/schema")), Does.Contain("Maker"));
        client.DefaultRequestHeaders.Host = host;

        using var answer = await client.GetAsync(new Uri(Link, path));
        Assert.That((answer.StatusCode, Link.Host), Is.EqualTo((HttpStatusCode.Forbidden, "127.0.0.1")));
    }

    private async Task DeleteAsync()
    {
        await ClickAsync("Delete");
        await ClickAsync("Delete for good");
    }
}
