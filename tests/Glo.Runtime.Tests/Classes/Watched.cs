using System.ComponentModel;

namespace Glo.Tests;

[Persistent]
internal partial class Card : INotifyPropertyChanged
{
    public event PropertyChangedEventHandler? PropertyChanged;

    public string Text { get; set; } = "";

    public int Votes { get; set; }

    public List<string> Labels { get; } = [];
}

[Persistent]
internal sealed partial class UrgentCard : Card;

internal abstract class Observable : INotifyPropertyChanged
{
    public event PropertyChangedEventHandler? PropertyChanged;

    protected void OnPropertyChanged(string name) => PropertyChanged?.Invoke(this, new PropertyChangedEventArgs(name));
}

[Persistent]
internal sealed partial class Sticker : Observable
{
    private string _colour = "";

    public string Colour
    {
        get => _colour;
        set => _colour = value;
    }
}

[Persistent]
internal sealed partial class Invoice
{
    [Dependent] public List<InvoiceLine> Lines { get; } = [];
}

[Persistent]
internal sealed partial class InvoiceLine
{
    [Indexed(Unique = true)] public required string Code { get; set; }
}
