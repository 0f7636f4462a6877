"""The words that names of columns are made of, in the languages of offshore wind."""

# Spellings by the ideas that they hold, without accents. "other" marks what is never one of our
# measurements, "proxy" what is only wind or waves if nothing else is, and the empty key words that
# change nothing.
SPELLINGS = {
    "wind": "wind winds wnd vent viento vento vind angin ruzgar wiatr wiatru tuuli tuulen "
    "ветер ветра",
    "speed": "speed spd velocity vel geschwindigkeit vitesse velocidad velocidade velocita "
    "hastighet hastighed styrke snelheid magnitude kec kecepatan hiz hizi predkosc nopeus "
    "скорость 速度",
    "wind speed": "ws wspd wdsp wsp hws windsp wdspd anem anemo ff si10 vhub vwind velv vv tws "
    "wspeed 风速 風速 풍속",
    "direction": "direction dir dirn dd udir theta θ richtung direccion direcao direzione "
    "retning richting riktning arah yon yonu kierunek suunta направление 方向",
    "wind direction": "wd wdir windir wdirection hwd dwi drct dirv dv twd 风向 風向 풍향",
    "vane": "vane windfahne veleta girouette",
    "anemometer": "anemometer cup sonic ultrasonic",
    "u": "u",
    "v": "v",
    "u wind": "uwnd ugrd uas",
    "v wind": "vwnd vgrd vas",
    "u component": "eastward zonal",
    "v component": "northward meridional",
    "component": "component comp",
    "wave": "wave waves wellen welle seegang houle vague vagues oleaje ola olas onda ondas onde "
    "golf golven bølge",
    "height": "height hgt ht hoehe hohe hauteur altura altezza hoogte høyde højde",
    "wave height": "vaghojd 波高 浪高 파고",
    "significant": "significant sig sign signifikante significative significativa significante "
    "有效 示性 有義 유의",
    "significant wave height": "hs hm0 hmo hsig hsign h13 swh vhm0 wvht vcar htsgw whth wssh wvhgt",
    "period": "period periode periodo 周期 주기",
    "peak": "peak pk modal dominant dom pico pic picco piek 谱峰",
    "wave peak period": "tp tpk pwp tpeak rtpeak pp1d vtpk dpd perpw wppe tpsmoo rtp tpic "
    "topperiode",
    "wave peak period inverse": "fp fpeak",
    "zero": "zero zerocrossing",
    "wave zero period": "tz tm02 t02 tm2 mp2",
    "wave direction": "mwd vmdr thetam 波向 浪向 파향",
    "peak direction": "dirp thtp pdir dp dpk dpm pkdir thetap dirpw wpdi",
    "mean direction": "mdir dirm dm dmean",
    "power": "power pwr pow leistung puissance potencia potenza vermogen effekt guc moc мощность "
    "功率 出力 電力 전력",
    "active": "active act real wirk activa ativa attiva aktif 有功 实际 유효",
    "active power": "patv",
    "output": "output production prod grid grd generated generation net",
    "generator": "generator gen 发电机",
    "nacelle": "nacelle nacel nacele nac wnac gondel gondola navicella 机舱 ナセル",
    "nacelle direction": "ndir",
    "yaw": "yaw wyaw azimuth 偏航",
    "position": "position pos posn posicion posicao posizione angle ang angulo heading "
    "orientation winkel 位置 角度",
    "pitch": "pitch pitc pab calage paso passo 桨距角 变桨 ピッチ",
    "blade": "blade blades blds bld blatt pale pala 叶片 桨叶",
    "rotor": "rotor rtr rot wrot 风轮 叶轮",
    "rotation": "rpm drehzahl rotation rotational 转速",
    "mean": "mean avg average averaged ave ava mittel mittelwert middel medel gemiddelde moy "
    "moyenne media medio 平均 均值 평균",
    "std": "std sd stdev stddev stdv sdv sigma dispersion standardabweichung desviacion desvio "
    "标准差 標準偏差",
    "towards": "to towards toward going",
    "flag": "flag flags qc qf quality qual qualitat kvalitet qflag",
    "proxy": "ref reference target forecast fcst predicted pred estimated est",
    "other": "max min maximum minimum maxima minima maximo minimo massima highest lowest high low "
    "hi gust gusts gst boe rafale rafales racha rafaga rajada raffica vindkast windstoot reactive "
    "reactiva reativa reattiva reaktif blind react apparent "
    "factor setpoint set soll demand cmd limit theoretical teorik expected "
    "potential possible psble available rated nominal curve loss lost current "
    "currents corriente corrente courant stromung cur curr water swell windsea tide temperature "
    "temp tmp pressure humidity voltage volt battery "
    "batt supply solar energy count counts counter samples status state error err misalignment "
    "relative rel offset deviation diff difference spread spreading spr vertical vert radial los x "
    "y z shear veer turbulence ti intensity availability cnr snr dopp frequency freq torque motor "
    "pump oil bearing rate acceleration acc accel moment force load stress strain variance var "
    "density friction sound ship gps drift roll heave chill run neutral stokes time hours cable "
    "normalized normalised consumption aux endvalue last uncertainty secondary fan date "
    "sin cos code sector lag curtailed sw1 sw2 ww "
    "最大 最高 最小 极大 瞬間 阵风 陣風 无功 理论 预测 设定 温度 误差 流 "
    "無効 電圧 电压 電力量 指令 최대 최소 순간 무효",
    "": "mast met meteo lidar sodar buoy horizontal horiz hor at of the in and from coming hub amb "
    "ambient ch channel sensor station value val data actual measured observed obs abs "
    "absolute true north standard turbine wtg wt wtc wmet wtur lv total hourly crossing up "
    "upcrossing spectral primary scalar wvc wvt deg degrees above ground agl sfc merra era "
    "de del du",
}
# What is said in several words, or is not meant as its words suggest.
PHRASES = {
    r"(st(andar)?d)\W*dev(iation)?": "std",
    r"sea surface|combined wind waves and swell": "wave",
    r"at variance spectral density maximum": "peak",
    r"from variance spectral density second frequency moment": "zero",
    r"peak (wave )?freq(uency)?": "fp",
    r"\bh ?1/3": "hs",
    r"\b([ht]) (p|z|peak|sig|m0)\b": r"\1\2",
    r"^(10+)([uv])$": r"\2 \1",
    r"\bwtur\Ww\b|\bpot\W+(?=a[ct])": "power",
    r"\bsd1\b|ecart\W?type": "std",
    r"^d(?=\d{2,3}$)": "unsure direction",
    r"^[sv] ?\d ?a(vg)?$": "unsure wind speed",
    r"^[sv] ?\d ?s(t?d)?$": "unsure wind speed std",
    r"^d ?\d ?a(vg)?$": "unsure wind direction",
    r"^p (?=act|out|net|grid)": "power",
    r"height above ground": "",
    r"wind ?bearing": "wind direction",
    r"\bx\W?windv?|wind\W?x\b": "u wind",
    r"\by\W?windv?|wind\W?y\b": "v wind",
    r"(relative|current) ?(?=wind ?speed)": "unsure",
    # An averaging time. `Ch4 Min` and `Speed 80 Min` are minima.
    r"(last )?(\d+|\b([1235]|10|15|20|30|60)\W)min(ute)?s?\b|(last )?\d+\W?h(our)?s?\b": "",
    r"\bset \d+d?$|\bincluding .*": "",
}
