import pandas as pd
from pipeline.intake.reading import *
def settings_for(name, settings): return ""
def read_file(path,name,settings,folder):
    t=name.split('.')[0].rstrip('2'); d=pd.read_csv(path,dtype=str); d['source_row']=d.index+2
    if t=='events':
        d['start']=pd.to_datetime(d.start,errors='coerce',format='mixed'); d['end']=pd.to_datetime(d.end,errors='coerce',format='mixed')
        d=d[d.start.notna()&(d.end>=d.start)]; d['end_kind']='given'
    d.to_parquet(folder/'r.parquet',index=False)
    return FileReading((SheetReading('',t,'r.parquet'),))
