using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.OData;
using Microsoft.AspNetCore.OData.Query;
using Microsoft.AspNetCore.OData.Routing.Controllers;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.OData.ModelBuilder;

namespace Glo.Tests.Consumers;

public sealed class ProductsController(GloSession session, List<Product> inMemory) : ODataController
{
    [EnableQuery]
    public IQueryable<Product> Get([FromHeader] bool isInMemory) =>
        isInMemory ? inMemory.AsQueryable() : session.Query<Product>();
}

/// <summary>Each request is answered twice, from Glo and from a list.</summary>
[NonParallelizable]
internal sealed class ODataTests
{
    private Catalogue _catalogue = null!;
    private WebApplication _app = null!;
    private HttpClient _client = null!;

    [OneTimeSetUp]
    public async Task Start()
    {
        _catalogue = new Catalogue();
        var model = new ODataConventionModelBuilder();
        model.EntitySet<Product>("Products");
        model.EntitySet<Brand>("Brands");
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Services.AddSingleton(_catalogue.Products).AddScoped(_ => _catalogue.Database.OpenSession());
        builder.Services.AddControllers().AddApplicationPart(typeof(ProductsController).Assembly).AddOData(options =>
        {
            options.TimeZone = TimeZoneInfo.Utc;
            options.EnableQueryFeatures().AddRouteComponents("odata", model.GetEdmModel());
        });
        _app = builder.Build();
        _app.UseDeveloperExceptionPage();
        _app.MapControllers();
        await _app.StartAsync();
        _client = new HttpClient { BaseAddress = new Uri(_app.Urls.Single()) };
    }

    [OneTimeTearDown]
    public async Task Stop()
    {
        _client.Dispose();
        await _app.DisposeAsync();
        _catalogue.Dispose();
    }

    [TestCase("$filter=Price gt 40 and Stock ne null&$orderby=Price desc,Id&$top=7&$skip=2&$count=true")]
    [TestCase("$filter=contains(tolower(Name),'m 01') or startswith(Name,'Item 29')&$count=true")]
    [TestCase("$filter=not endswith(Name,'0') and length(Name) eq 8 and Name ge 'Item 280'")]
    [TestCase("$filter=Brand/Name eq 'Acme' and Shelf eq 'Top'&$orderby=Brand/Name,Name desc&$top=5")]
    [TestCase("$filter=Brand eq null&$orderby=Stock desc&$top=9")]
    [TestCase("$filter=year(Added) eq 2021 and month(Checked) le 4 and Added lt 2021-03-01T00:00:00Z")]
    [TestCase("$filter=Checked ge 2024-10-20T00:00:00Z or date(Added) eq 2020-01-06")]
    [TestCase("$filter=Price mul 2 add Stock gt 100 and Id mod 2 eq 1 and round(Price) ge 49")]
    [TestCase("$filter=Tags/any(t: t eq 't3') and Tags/$count eq 2 and Id in (3,18,19,48)")]
    [TestCase("$filter=Name ne null and substring(Name,5,2) eq '01' and indexof(Name,'m') eq 3")]
    [TestCase("$filter=substring(Name,6) eq '14' and substring(Name,20) eq '' and substring(Name,7,9) eq '4'")]
    public async Task FiltersOrdersAndPagesBuildOnlyTheirResults(string query)
    {
        var rows = await CompareAsync(query);

        Assert.That(Catalogue.TakeLoads(), Is.EqualTo(rows.Count));
    }

    [TestCase("$select=Name,Price&$filter=Stock gt 6&$orderby=Name&$top=20&$count=true")]
    [TestCase("$select=Shelf,Tags,Added,Stock&$top=20")]
    [TestCase("$select=Id&$expand=Brand($select=Name)&$top=20")]
    public async Task SelectBuildsNoProduct(string query)
    {
        await CompareAsync(query);

        Assert.That(Catalogue.TakeLoads(), Is.Zero);
    }

    private async Task<JsonArray> CompareAsync(string query)
    {
        string expected = await GetAsync(query, isInMemory: true);
        Catalogue.TakeLoads();
        Assert.That(await GetAsync(query, isInMemory: false), Is.EqualTo(expected));
        var rows = JsonNode.Parse(expected)!["value"]!.AsArray();
        Assert.That(rows, Has.Count.InRange(1, 50));
        return rows;
    }

    private async Task<string> GetAsync(string query, bool isInMemory)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, $"odata/Products?{query}");
        request.Headers.Add("isInMemory", $"{isInMemory}");
        using var response = await _client.SendAsync(request);
        string body = await response.Content.ReadAsStringAsync();
        Assert.That(response.IsSuccessStatusCode, body);
        return body;
    }
}
