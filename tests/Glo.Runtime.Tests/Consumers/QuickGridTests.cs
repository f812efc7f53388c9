using System.Linq.Expressions;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.QuickGrid;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.JSInterop;

namespace Glo.Tests.Consumers;

[NonParallelizable]
internal sealed partial class QuickGridTests
{
    [Test]
    public async Task ASortedPageBuildsOnlyItsOwnObjects()
    {
        using var catalogue = new Catalogue();
        using var session = catalogue.Database.OpenSession();
        await using var services = new ServiceCollection().AddSingleton<IJSRuntime, NoBrowser>().BuildServiceProvider();
        await using var renderer = new HtmlRenderer(services, NullLoggerFactory.Instance);
        var pages = new PaginationState { ItemsPerPage = 10 };
        var parameters = ParameterView.FromDictionary(new Dictionary<string, object?>
        {
            ["Items"] = session.Query<Product>().Where(product => product.Price > 1),
            ["Pagination"] = pages,
            ["ChildContent"] = (RenderFragment)(builder =>
            {
                builder.OpenComponent<PropertyColumn<Product, string?>>(0);
                builder.AddComponentParameter(1, "Property", (Expression<Func<Product, string?>>)(product => product.Name));
                builder.AddComponentParameter(2, "IsDefaultSortColumn", true);
                builder.AddComponentParameter(3, "InitialSortDirection", SortDirection.Descending);
                builder.CloseComponent();
            }),
        });

        string html = await renderer.Dispatcher.InvokeAsync(async () =>
        {
            var grid = await renderer.RenderComponentAsync<QuickGrid<Product>>(parameters);
            Catalogue.TakeLoads();
            await pages.SetCurrentPageIndexAsync(2);
            return grid.ToHtmlString();
        });

        var expected = catalogue.Products.Where(product => product.Price > 1).Select(product => product.Name)
            .OrderDescending(StringComparer.Ordinal).ToList();
        Assert.That(ItemName().Matches(html).Select(match => match.Value), Is.EqualTo(expected[20..30]));
        Assert.That((pages.TotalItemCount, Catalogue.TakeLoads()), Is.EqualTo((expected.Count, 10)));
    }

    [GeneratedRegex(@"Item \d{3}")]
    private static partial Regex ItemName();

    /// <summary>A page that is rendered to text runs no script.</summary>
    private sealed class NoBrowser : IJSRuntime
    {
        public ValueTask<T> InvokeAsync<T>(string identifier, object?[]? args) => throw new NotSupportedException();

        public ValueTask<T> InvokeAsync<T>(string identifier, CancellationToken cancellationToken, object?[]? args) =>
            throw new NotSupportedException();
    }
}
